"""Names that mean something to HTML, Markdown, LaTeX, mathtext, a spreadsheet or a terminal."""

NAMES = [
    "<img src=x onerror=alert(1)>",
    "a|b *c* `d` [e](f) &amp; ~~g~~",
    r"\input{x} 5% #1 a_b ^ ~ &",
    r"$\frac{$ and $x^$ \$",
    '=HYPERLINK("x")',
    "[bold red]x[/] :smile:",
    "[1cm] -- ,, '' <<",
    "*star",
    "_hidden",
    "{{ 7 * 7 }}",
    "Çağla Żółć ħ",
    "反应器 реактор مفاعل रिएक्टर 🙂",
]
CONTROL = "a\x1b[2J\n\x00\u202eb"
CONTROL_SHOWN = r"a\x1b[2J\n\x00\u202eb"
