"""The numerical core. It knows nothing of users' files, the study or households."""
