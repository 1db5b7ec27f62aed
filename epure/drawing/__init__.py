"""Pages in millimetres, pens, lettering, and the PDF, SVG and PNG writers. Knows no hydraulics."""
