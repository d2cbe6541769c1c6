"""Small tools that every layer uses: files, checks, notices and progress bars."""
