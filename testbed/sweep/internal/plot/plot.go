// Package plot draws grids of line charts as SVG, PNG and PDF.
//
// Lines differ in colour, dash and marker at once, so that they can be told apart
// without colour. The legend is below the panels and never covers data.
package plot

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a grid of panels with one legend. Lines of one name look alike.
type Figure struct {
	Title   string
	Panels  []Panel // row by row; at least one
	Columns int     // panels per row; at least one
	// Marked gives each point a marker, and its margin a bar.
	Marked bool
}

// Panel is one chart. Its Y axis starts at zero.
type Panel struct {
	Title string
	X, Y  string // the axes' labels, with their units
	// Top, unless zero, is the most that Y can be. The axis and the margins' bars end there.
	Top   float64
	lines []curve
}

// Point is a value with its uncertainty either way. A Y that is NaN leaves a gap
// in its line, and a Margin that is NaN has no bar.
type Point struct{ X, Y, Margin float64 }

// Add extends the line of that name, or starts it.
func (p *Panel) Add(name string, point Point) {
	i := slices.IndexFunc(p.lines, func(l curve) bool { return l.name == name })
	if i < 0 {
		i, p.lines = len(p.lines), append(p.lines, curve{name: name})
	}
	p.lines[i].points = append(p.lines[i].points, point)
}

const (
	panelWidth  vg.Length = 250
	panelHeight vg.Length = 180
	titleHeight vg.Length = 26
	gutter      vg.Length = 12
	dotsPerInch           = 120
)

// Save writes the figure to path.svg, path.pdf and path.png.
func (f *Figure) Save(path string) error {
	pg := f.layOut()
	raster := vgimg.NewWith(vgimg.UseWH(pg.width, pg.height), vgimg.UseDPI(dotsPerInch))
	return errors.Join(
		pg.save(path+".svg", vgsvg.New(pg.width, pg.height)),
		pg.save(path+".pdf", vgpdf.New(pg.width, pg.height)),
		pg.save(path+".png", vgimg.PngCanvas{Canvas: raster}),
	)
}

// page is a figure that has been laid out.
type page struct {
	width, height vg.Length
	title         string
	grid          [][]*plot.Plot // nil for empty cells in the last row
	legend        legend
}

func (f *Figure) layOut() page {
	var names []string
	for _, p := range f.Panels {
		for _, l := range p.lines {
			if !slices.Contains(names, l.name) {
				names = append(names, l.name)
			}
		}
	}
	pg, columns, widest := page{title: f.Title}, min(f.Columns, len(f.Panels)), panelWidth
	for panels := range slices.Chunk(f.Panels, columns) {
		row := make([]*plot.Plot, columns)
		for i := range panels {
			row[i] = panels[i].chart(names, f.Marked)
			widest = max(widest, roomFor(panels[i].Title, labelSize))
		}
		pg.grid = append(pg.grid, row)
	}
	pg.width = max(vg.Length(columns)*widest, roomFor(f.Title, titleSize))
	pg.legend = newLegend(names, f.Marked, pg.width-2*gutter)
	pg.width = max(pg.width, pg.legend.width()+2*gutter)
	pg.height = titleHeight + vg.Length(len(pg.grid))*max(panelHeight, pg.width/vg.Length(columns)*0.6) + pg.legend.height()
	return pg
}

// roomFor returns the width that a centred title needs. An SVG names its font and fixes where a text
// starts, so a viewer that lacks the font may run up to 15% further to the right.
func roomFor(title string, size vg.Length) vg.Length {
	return 1.3*textStyle(size).Width(title) + 2*gutter
}

func (pg page) save(path string, canvas vg.CanvasWriterTo) error {
	c := draw.New(canvas)
	// Without a background, an SVG is unreadable on a dark page.
	c.SetColor(background)
	c.Fill(c.Path())

	heading := textStyle(titleSize)
	heading.XAlign = draw.XCenter
	c.FillText(heading, vg.Point{X: c.Center().X, Y: c.Max.Y - titleHeight/2}, pg.title)

	tiles := draw.Tiles{
		Rows: len(pg.grid), Cols: len(pg.grid[0]), PadX: gutter, PadY: gutter,
		PadLeft: gutter / 2, PadRight: gutter, PadTop: titleHeight, PadBottom: pg.legend.height(),
	}
	for i, row := range plot.Align(pg.grid, tiles, c) {
		for j, cell := range row {
			if chart := pg.grid[i][j]; chart != nil {
				chart.Draw(cell)
			}
		}
	}
	pg.legend.draw(c)

	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return fmt.Errorf("draw %s: %w", path, err)
	}
	data := file.Bytes()
	if _, svg := canvas.(*vgsvg.Canvas); svg { // Arial and Helvetica have the same widths
		data = bytes.ReplaceAll(data, []byte("font-family:Liberation Sans;"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif;"))
	}
	return os.WriteFile(path, data, 0o666)
}
