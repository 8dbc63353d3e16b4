"""A project as the files that other tools read. `formats` names them all."""
