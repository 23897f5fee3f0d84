"""The schemas of the config and of household files. Every default stands here, once."""
