"""One module for each command of `outlive`, each with `main(arguments)`."""
