"""The subject, session, run and class that the path of a recording names."""
