"""From a command line to checked settings, by Hydra's composition of conf/."""
