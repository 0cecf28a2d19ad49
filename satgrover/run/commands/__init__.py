"""What each command does, one in each file."""
