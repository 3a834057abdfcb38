"""Answers as a lecturer has them: tables, exports of forms, and a file for each student."""
