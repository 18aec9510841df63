"""`manulines review`: a server on loopback that changes result files at a browser's request."""
