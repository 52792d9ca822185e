"""What several formats are packed in or come with: archives, XML, YAML and sidecar files."""
