"""One reader for each format of route file, and the steps that they share."""
