"""The plots, one a module. None imports matplotlib before it draws."""
