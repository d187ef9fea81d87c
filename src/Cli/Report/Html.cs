using System.Net;

namespace VectorEngine.Cli.Report;

/// <summary>Builds a page. Every text is escaped on the way in; only a chart's SVG goes in as it is.</summary>
internal sealed class Html
{
    private readonly StringBuilder page = new();
    private int figures;

    public Html(string title)
    {
        using var style = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("report.css")!);
        page.Append(
                "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
                    + "content=\"width=device-width, initial-scale=1\">\n"
            )
            .Append(
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
                    + "'unsafe-inline'\">\n"
            );
        Text("title", title);
        page.Append("<style>\n").Append(style.ReadToEnd()).Append("</style>\n</head>\n<body>\n<main>\n");
    }

    public void Text(string tag, string text, string? style = null) =>
        Within(tag, style, () => page.Append(WebUtility.HtmlEncode(Show.Printable(text))));

    public void Within(string tag, string? style, Action content)
    {
        page.Append('<').Append(tag).Append(style is null ? ">" : $" class=\"{style}\">");
        content();
        page.Append("</").Append(tag).Append(tag is "td" or "th" ? ">" : ">\n");
    }

    public void Table(Grid? grid)
    {
        if (grid is null)
        {
            return;
        }

        void Row(string[] cells, bool isHeader) => Within("tr", null, () =>
            {
                for (int j = 0; j < cells.Length; j++)
                {
                    Text(isHeader || j == 0 ? "th" : "td", cells[j]);
                }
            });

        Within("div", grid.Headers.Length > 0 ? "table" : "table facts", () => Within("table", null, () =>
            {
                if (grid.Headers.Length > 0)
                {
                    Within("thead", null, () => Row(grid.Headers, true));
                }

                Within("tbody", null, () => Array.ForEach(grid.Rows, row => Row(row, false)));
            }));
    }

    public void List(IReadOnlyList<string> items)
    {
        if (items.Count > 0)
        {
            Within("ul", null, () => items.ToList().ForEach(item => Text("li", item)));
        }
    }

    public void Figures(params Figure?[] figures) => Within("div", "cards", () => Array.ForEach(figures, Figure));

    public void Figure(Figure? figure)
    {
        if (figure is null)
        {
            return;
        }

        Within("figure", null, () =>
        {
            Within("figcaption", null, () =>
            {
                Text("b", figure.Title);
                Text("span", figure.Caption);
            });

            // Each chart numbers its clip paths from 1, and a page holds many charts.
            (string svg, string id) = (figure.Svg, $"figure{Show.Number(++figures)}");
            foreach (string before in (string[])["<clipPath id=\"", "<g clip-path=\"url(#"])
            {
                svg = svg.Replace(before, before + id, StringComparison.Ordinal);
            }

            page.Append(svg);
        });
    }

    public void Save(string path) => AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(ToString())));

    public override string ToString() => page + "</main>\n</body>\n</html>\n";
}
