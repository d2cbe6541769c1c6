"""From a survey's description and its file to training and test rows."""
