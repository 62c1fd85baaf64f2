# Only record
name: acquire
