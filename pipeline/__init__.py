"""One runner, and the stages that it runs for every command that changes or checks a project."""
