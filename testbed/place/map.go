package place

import (
	"bytes"
	"fmt"
	"html"
	"math"

	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/outline"
	"saraband/internal/say"
)

// Map returns an SVG picture of the site, with north up. The chosen nodes are named, and
// have a short piece of their view if beams or walls limit it.
func (r *Result) Map() []byte {
	const margin, header, footer, pixelsPerNode = 28.0, 44.0, 36.0, 44.0
	spec := r.Spec
	corners := geom.Polygon{}
	for _, n := range spec.Nodes {
		corners = append(corners, n.Position)
	}
	for _, piece := range spec.Area {
		corners = append(corners, piece...)
	}
	low, high := geom.Area{corners}.Bounds()
	size := high.Sub(low)
	scale := max(520, pixelsPerNode*math.Sqrt(float64(len(r.IDs))), 16*math.Sqrt(float64(len(spec.Nodes)))) / float64(max(size.X, size.Y))
	width, height := max(float64(size.X)*scale, 520)+2*margin, float64(size.Y)*scale+header+footer+margin
	pixel := func(p geom.Point) (x, y float64) {
		return margin + float64(p.X-low.X)*scale, header + margin/2 + float64(high.Y-p.Y)*scale
	}
	var out bytes.Buffer
	put := func(format string, args ...any) { fmt.Fprintf(&out, format, args...) }
	trace := func(origin geom.Point, points []geom.Point) {
		command := 'M'
		for _, p := range points {
			x, y := pixel(geom.Point{X: origin.X + p.X, Y: origin.Y + p.Y})
			put("%c%.1f %.1f", command, x, y)
			command = 'L'
		}
	}

	put(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" font-family="sans-serif" font-size="12">`+"\n", width, height)
	put(`<rect width="100%%" height="100%%" fill="#fff"/>` + "\n")
	put(`<text x="%g" y="20" font-size="14" font-weight="bold">%s at %s: %s, from %s</text>`+"\n",
		margin, html.EscapeString(spec.Policy), say.Percent(spec.CoverageTarget), r.After, r.Before)
	chosen := "new"
	if r.Swapped {
		chosen = "to swap"
	}
	put(`<text x="%g" y="38"><tspan fill="#c2410c">● %d %s</tspan>`, margin, len(r.IDs), chosen)
	if others := len(spec.Nodes) - len(r.IDs); others > 0 {
		put(`<tspan dx="16" fill="#334155">● %d as %s, paler with less charge</tspan>`, others, say.Agree(others, "it is", "they are"))
	}
	put("</text>\n" + `<path fill="#ecf4e6" stroke="#6b8f5a" fill-rule="evenodd" d="`)
	for _, shape := range spec.Area.Shapes() {
		for _, ring := range shape {
			trace(geom.Point{}, ring)
			put("Z")
		}
	}
	put(`"/>` + "\n")

	nodes := r.Chosen()
	for i, view := range spec.Walls.Views(spec.Area, field.Sensors(nodes)) {
		if n := &nodes[i]; view.Limited && heading(n) != nil {
			put(`<path fill="#c2410c" fill-opacity=".2" d="`)
			for _, fan := range outline.Of(view) {
				trace(n.Position, outline.Within(fan, min(n.MaxRadius, geom.Metres(26/scale))))
			}
			put(`"/>` + "\n")
		}
	}
	put(`<path stroke="#111" stroke-width="2" stroke-linecap="round" d="`)
	for _, w := range spec.Walls {
		trace(geom.Point{}, []geom.Point{w.From, w.To})
	}
	put(`"/>` + "\n" + `<g fill="#334155" stroke="#334155" stroke-width=".6">` + "\n")
	for _, n := range spec.Nodes {
		if x, y := pixel(n.Position); !r.chose(n.ID) {
			put(`<circle cx="%.1f" cy="%.1f" r="3" fill-opacity="%.2f"><title>%s</title></circle>`+"\n", x, y, n.Charge/n.Capacity, html.EscapeString(string(n.ID)))
		}
	}
	put("</g>\n" + `<g fill="#c2410c" font-size="10" text-anchor="middle">` + "\n")
	for _, n := range nodes {
		x, y := pixel(n.Position)
		put(`<circle cx="%.1f" cy="%.1f" r="4.5" stroke="#fff"/><text x="%.1[1]f" y="%.1[3]f" fill="#7c2d12">%[4]s</text>`+"\n", x, y, y-7, html.EscapeString(string(n.ID)))
	}
	bar := math.Pow(10, math.Floor(math.Log10(250/scale)))
	put("</g>\n"+`<path d="M%g %.0fh%.1f" stroke="#111" stroke-width="2"/><text x="%.0f" y="%.0f">%g m; north is up</text>`+"\n</svg>\n",
		margin, height-18, bar*scale, margin+bar*scale+8, height-14, bar)
	return out.Bytes()
}
