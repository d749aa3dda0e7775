"""A study's report: one HTML page that refers to nothing outside itself.

``page.html`` is the Jinja2 template, which holds the page's words and markup, and ``page.css`` is
its style. Begin with `page`, which fills the template with what `sections` gathers.
"""
