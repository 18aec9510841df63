"""The default method: a small network says what is writing, and lines and layout are decoded from its maps."""
