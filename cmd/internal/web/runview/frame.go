package runview

import (
	"slices"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/input"
)

// Columns hold rows: those of one round by node, or those of one node by round.
type Columns struct {
	State  string                 `json:"state"` // a letter each: a awake, s asleep, d dead, l lost
	Radius []geom.Metres          `json:"radius"`
	Charge []energy.MilliampHours `json:"charge"`
}

func columnsOf(rows []row) Columns {
	codes := make([]byte, len(rows))
	c := Columns{Radius: make([]geom.Metres, len(rows)), Charge: make([]energy.MilliampHours, len(rows))}
	for i, r := range rows {
		codes[i], c.Radius[i], c.Charge[i] = letters[r.state], round3(r.disk.Radius), round3(r.charge)
	}
	c.State = string(codes)
	return c
}

// Frame is the map of one round. Nodes are identified by their index in [Update.Nodes].
type Frame struct {
	Round int `json:"round"`
	Columns
	X         []geom.Metres          `json:"x"`
	Y         []geom.Metres          `json:"y"`
	Borders   []Border               `json:"borders"`
	Echoes    []Echo                 `json:"echoes"`
	Overrides map[int]history.Action `json:"overrides,omitempty"`
	Errors    map[int]geom.Metres    `json:"errors,omitempty"` // position errors, which are taken off the radii
	Sights    map[int]Sight          `json:"sights,omitempty"` // that replace those of nodes which have moved
	Books     map[int][3]float32     `json:"books,omitempty"`  // harvested, spent and spilled, in mAh
}

// Echo sums up a node's detections in a round.
type Echo struct {
	Node     int         `json:"node"`
	Count    int         `json:"count"`
	Distance geom.Metres `json:"distance"` // of the latest
	seq      int64
}

// repeatSpan bounds how far back the Seq of a duplicate detection can lie. One
// that is further back means that the agent has restarted.
const repeatSpan = 1 << 20

func (v *View) addDetections(all []history.Detection) error {
	for _, d := range all {
		if v.echoes[d.Round] == nil {
			v.echoes[d.Round] = make(map[field.NodeID]Echo, len(v.echoes[d.Round-1])) // growing them slows the opening of a long run
		}
		echo, known := v.echoes[d.Round][d.Node]
		if back := echo.seq - d.Seq; !known || back < 0 || back > repeatSpan {
			v.echoes[d.Round][d.Node] = Echo{Count: echo.Count + 1, Distance: round3(d.Distance), seq: d.Seq}
			v.detections++
		}
	}
	return nil
}

// Frame returns the map of a round.
func (v *View) Frame(round int) (Frame, error) {
	if round < 1 || round > len(v.rounds) {
		return Frame{}, input.Errorf("there is no round %d; the run has %d", round, len(v.rounds))
	}
	rows, err := v.rows.read(round, 0, v.rows.count(round))
	if err != nil {
		return Frame{}, err
	}
	f := Frame{Round: round, Columns: columnsOf(rows), Echoes: []Echo{}, Sights: v.movedSights(rows)}
	disks := make([]geom.Disk, len(rows))
	for i, r := range rows {
		disks[i], f.X, f.Y = r.disk, append(f.X, round3(r.disk.Centre.X)), append(f.Y, round3(r.disk.Centre.Y))
		if b := roundBooks(r.books); b != nil {
			if f.Books == nil {
				f.Books = map[int][3]float32{}
			}
			f.Books[i] = [3]float32{float32(b.Harvested), float32(b.Spent), float32(b.Spilled)}
		}
		if r.positionError > 0 {
			if f.Errors == nil {
				f.Errors = map[int]geom.Metres{}
			}
			f.Errors[i], disks[i].Radius = round3(r.positionError), geom.Sensor{PositionError: r.positionError}.Counted(r.disk.Radius)
		}
	}
	f.Borders = borders(v.area, disks, func(node int) bool { return v.limited(&f, node) })
	for id, action := range v.controlsIn(round, nil).Overrides {
		if f.Overrides == nil {
			f.Overrides = map[int]history.Action{}
		}
		f.Overrides[v.index[id]] = action
	}
	for id, echo := range v.echoes[round] {
		if i, known := v.index[id]; known && i < len(rows) {
			echo.Node = i
			f.Echoes = append(f.Echoes, echo)
		}
	}
	slices.SortFunc(f.Echoes, func(a, b Echo) int { return a.Node - b.Node })
	return f, nil
}

// NodeHistory returns a node's rows in the rounds after the given one, or from the
// round in which it joined.
func (v *View) NodeHistory(node, after int) (Columns, error) {
	if node < 0 || node >= len(v.nodes) {
		return Columns{}, input.Errorf("there is no node with the index %d; the run has %d", node, len(v.nodes))
	}
	var rows []row
	for round := max(min(after, len(v.rounds))+1, v.nodes[node].Since); round <= len(v.rounds); round++ {
		one, err := v.rows.read(round, node, 1)
		if err != nil {
			return Columns{}, err
		}
		rows = append(rows, one...)
	}
	return columnsOf(rows), nil
}
