"""Tables, figures and pages. Nothing here computes a result; it only shows them."""
