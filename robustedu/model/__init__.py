"""The frozen, labelled values that go into the library and come out of it."""
