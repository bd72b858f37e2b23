"""Tables, figures and HTML, drawn from run folders. Private."""
