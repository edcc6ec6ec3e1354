package place

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"

	"saraband/field"
	"saraband/field/geo"
	"saraband/field/geom"
)

// Chosen returns the nodes that IDs names.
func (r *Result) Chosen() []field.Node {
	return slices.DeleteFunc(slices.Clone(r.Spec.Nodes), func(n field.Node) bool { return !r.chose(n.ID) })
}

func (r *Result) chose(id field.NodeID) bool {
	_, found := slices.BinarySearch(r.IDs, id)
	return found
}

// heading returns the way that a node faces, or nil if it senses all round.
func heading(n *field.Node) *geom.Degrees {
	if beams := n.Beams.List(); len(beams) > 0 {
		return &beams[0].Heading
	}
	return nil
}

// GeoJSON returns the chosen nodes as points, in metres if the site is not georeferenced.
func (r *Result) GeoJSON() ([]byte, error) {
	type feature struct {
		Type       string `json:"type"`
		Properties struct {
			Name    field.NodeID  `json:"name"`
			Heading *geom.Degrees `json:"heading,omitempty"`
		} `json:"properties"`
		Geometry struct {
			Type        string     `json:"type"`
			Coordinates [2]float64 `json:"coordinates"`
		} `json:"geometry"`
	}
	all := struct {
		Type     string    `json:"type"`
		Units    string    `json:"units,omitempty"`
		Features []feature `json:"features"`
	}{Type: "FeatureCollection", Features: []feature{}}
	if r.Spec.Frame == nil {
		all.Units = "metres"
	}
	for _, n := range r.Chosen() {
		f := feature{Type: "Feature"}
		f.Properties.Name, f.Properties.Heading = n.ID, heading(&n)
		f.Geometry.Type, f.Geometry.Coordinates = "Point", [2]float64{float64(n.Position.X), float64(n.Position.Y)}
		if r.Spec.Frame != nil {
			at := r.Spec.Frame.Locate(n.Position).Rounded(9)
			f.Geometry.Coordinates = [2]float64{float64(at.Lon), float64(at.Lat)}
		}
		all.Features = append(all.Features, f)
	}
	data, err := json.MarshalIndent(all, "", " ")
	return append(data, '\n'), err
}

// GPX returns the chosen nodes as waypoints. The site must be georeferenced.
func (r *Result) GPX() ([]byte, error) {
	type waypoint struct {
		Lat  string `xml:"lat,attr"`
		Lon  string `xml:"lon,attr"`
		Name string `xml:"name"`
		Desc string `xml:"desc,omitempty"`
	}
	all := struct {
		XMLName   xml.Name   `xml:"http://www.topografix.com/GPX/1/1 gpx"`
		Version   string     `xml:"version,attr"`
		Creator   string     `xml:"creator,attr"`
		Waypoints []waypoint `xml:"wpt"`
	}{Version: "1.1", Creator: "saraband"}
	// GPX allows no exponents.
	decimal := func(angle geo.Degrees) string { return strconv.FormatFloat(float64(angle), 'f', -1, 64) }
	for _, n := range r.Chosen() {
		at := r.Spec.Frame.Locate(n.Position).Rounded(9)
		w := waypoint{Lat: decimal(at.Lat), Lon: decimal(at.Lon), Name: string(n.ID)}
		if h := heading(&n); h != nil {
			w.Desc = fmt.Sprintf("heading %g°", *h)
		}
		all.Waypoints = append(all.Waypoints, w)
	}
	data, err := xml.MarshalIndent(all, "", " ")
	return fmt.Appendf(nil, "%s%s\n", xml.Header, data), err
}
