"""Line pitch, main text, side notes and text lines of manuscript scans."""
