# Your own recordings: data.path=DIR data.target=COLUMN
name: files
