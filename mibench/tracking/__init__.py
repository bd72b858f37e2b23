"""Copies finished run folders to MLflow. Private."""
