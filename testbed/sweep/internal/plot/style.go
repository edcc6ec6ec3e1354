package plot

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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
