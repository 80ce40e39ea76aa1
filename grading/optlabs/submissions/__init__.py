"""Reading what students hand in, and finding the answers in it. Nothing here runs or edits it."""
