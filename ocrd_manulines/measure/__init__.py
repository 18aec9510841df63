"""Line pitch and skew."""
