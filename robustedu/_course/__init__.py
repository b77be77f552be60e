"""What the commands do: copy the lessons, start JupyterLab, and build the web site."""
