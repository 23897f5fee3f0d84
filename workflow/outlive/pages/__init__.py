"""What the study's report and a household's page share: style, words and templates."""
