"""The typesetter: MuseData parts to linear i-files."""
