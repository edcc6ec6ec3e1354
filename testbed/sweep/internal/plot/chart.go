package plot

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// chart styles each line by its index among the figure's names.
func (p *Panel) chart(names []string, marked bool) *plot.Plot {
	chart := plot.New()
	chart.Title.Text, chart.Title.TextStyle.Font, chart.Title.Padding = p.Title, typeface(labelSize), 4
	chart.X.Label.Text, chart.Y.Label.Text = p.X, p.Y

	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = gridColour, gridColour
	chart.Add(grid)
	for _, l := range p.lines {
		l.style, l.marked = styleOf(slices.Index(names, l.name)), marked
		chart.Add(l)
	}

	chart.Y.Min = 0
	if !(chart.Y.Max > 0) {
		chart.Y.Max = 1
	}
	if p.Top > 0 {
		chart.Y.Max = min(chart.Y.Max, p.Top)
	}
	// The top of the axis is a tick. The tolerance allows for a mean of 100.00000001.
	step := tickStep(chart.Y.Max)
	chart.Y.Max = step * math.Ceil(chart.Y.Max/step-1e-6)
	for _, axis := range []*plot.Axis{&chart.X, &chart.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = typeface(labelSize), typeface(tickSize)
		axis.Tick.Marker, axis.Tick.Length = plot.TickerFunc(ticks), 3
	}
	return chart
}

// tickStep returns 1, 2 or 5 times a power of ten, for up to seven steps a span.
func tickStep(span float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(span/7)))
	for _, step := range []float64{unit, 2 * unit, 5 * unit} {
		if span/step <= 7+1e-6 {
			return step
		}
	}
	return 10 * unit
}

func ticks(low, high float64) (all []plot.Tick) {
	step := tickStep(high - low)
	first := math.Ceil(low/step - 1e-6)
	for i := range int(high/step+1e-6-first) + 1 {
		value := (first + float64(i)) * step
		all = append(all, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 8, 64)})
	}
	return all
}

// curve is a [plot.Plotter] for one line. Unlike plotter.Line, it allows gaps.
type curve struct {
	name   string
	points []Point
	style  style
	marked bool
}

func (c curve) DataRange() (xmin, xmax, ymin, ymax float64) {
	xmin, xmax = math.Inf(1), math.Inf(-1)
	for _, p := range c.points {
		xmin, xmax = min(xmin, p.X), max(xmax, p.X)
		for _, y := range []float64{p.Y, p.Y + p.Margin} {
			if y > ymax { // false for NaN
				ymax = y
			}
		}
	}
	return xmin, xmax, 0, ymax
}

func (c curve) Plot(on draw.Canvas, chart *plot.Plot) {
	x, y := chart.Transforms(&on)
	var segment []vg.Point
	for _, p := range c.points {
		if math.IsNaN(p.Y) {
			c.stroke(on, segment)
			segment = nil
			continue
		}
		at := vg.Point{X: x(p.X), Y: y(p.Y)}
		segment = append(segment, at)
		if c.marked && p.Margin > 0 {
			const capWidth = 2.5
			bar, low, high := draw.LineStyle{Color: c.style.line.Color, Width: 0.7}, y(max(p.Y-p.Margin, 0)), y(min(p.Y+p.Margin, chart.Y.Max))
			on.StrokeLine2(bar, at.X, low, at.X, high)
			on.StrokeLine2(bar, at.X-capWidth, low, at.X+capWidth, low)
			on.StrokeLine2(bar, at.X-capWidth, high, at.X+capWidth, high)
		}
		if c.marked {
			on.DrawGlyphNoClip(c.style.marker, at)
		}
	}
	c.stroke(on, segment)
}

// stroke draws a lone point as its marker, since it makes no line.
func (c curve) stroke(on draw.Canvas, segment []vg.Point) {
	if len(segment) > 1 {
		on.StrokeLines(c.style.line, segment)
	} else if len(segment) == 1 && !c.marked {
		on.DrawGlyphNoClip(c.style.marker, segment[0])
	}
}

var (
	background = color.White
	gridColour = color.Gray{Y: 228}

	// These are Okabe and Ito's colours for colour-blind readers, without the
	// yellow, which is too pale on white. The three lists have coprime lengths,
	// so a style repeats only after 210 lines.
	colours = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {0, 0, 0, 255},
		{204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
	}
	dashes  = [][]vg.Length{nil, {6, 3}, {1.5, 2}, {7, 2, 1.5, 2}, {3, 3}}
	markers = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}, draw.BoxGlyph{},
	}
)

type style struct {
	line   draw.LineStyle
	marker draw.GlyphStyle
}

func styleOf(i int) style {
	colour := colours[i%len(colours)]
	return style{
		draw.LineStyle{Color: colour, Width: 1.4, Dashes: dashes[i%len(dashes)]},
		draw.GlyphStyle{Color: colour, Radius: 2.6, Shape: markers[i%len(markers)]},
	}
}

const (
	titleSize vg.Length = 12
	labelSize vg.Length = 10
	tickSize  vg.Length = 9
)

func typeface(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: typeface(size), YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

const (
	swatchWidth vg.Length = 30
	legendRow   vg.Length = 15
)

// legend is a table of names at the foot of a page.
type legend struct {
	names   []string
	marked  bool
	columns int
	column  vg.Length
}

func newLegend(names []string, marked bool, maxWidth vg.Length) legend {
	l := legend{names: names, marked: marked, column: swatchWidth}
	for _, name := range names {
		l.column = max(l.column, swatchWidth+textStyle(labelSize).Width(name)+2*gutter)
	}
	l.columns = max(min(int(maxWidth/l.column), len(names)), 1)
	return l
}

func (l legend) width() vg.Length { return vg.Length(l.columns) * l.column }

func (l legend) height() vg.Length {
	return vg.Length((len(l.names)+l.columns-1)/l.columns)*legendRow + gutter
}

func (l legend) draw(c draw.Canvas) {
	for i, name := range l.names {
		s := styleOf(i)
		x := c.Center().X - l.width()/2 + vg.Length(i%l.columns)*l.column + gutter/2
		y := c.Min.Y + l.height() - gutter - vg.Length(i/l.columns)*legendRow
		c.StrokeLine2(s.line, x, y, x+swatchWidth, y)
		if l.marked {
			c.DrawGlyph(s.marker, vg.Point{X: x + swatchWidth/2, Y: y})
		}
		c.FillText(textStyle(labelSize), vg.Point{X: x + swatchWidth + gutter/2, Y: y}, name)
	}
}
