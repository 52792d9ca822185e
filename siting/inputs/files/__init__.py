"""What several formats are packed in or come with: archives, XML and sidecar files."""
