"""What outlive writes: whole files, versioned formats, and the record of what made them."""
