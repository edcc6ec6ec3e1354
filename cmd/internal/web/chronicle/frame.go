package chronicle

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
	states := make([]byte, len(rows))
	c := Columns{Radius: make([]geom.Metres, len(rows)), Charge: make([]energy.MilliampHours, len(rows))}
	for i, r := range rows {
		states[i], c.Radius[i], c.Charge[i] = letters[r.state], brief(r.disk.Radius), brief(r.charge)
	}
	c.State = string(states)
	return c
}

// Frame is the map of one round. Nodes are known by their index in [News.Nodes].
type Frame struct {
	Round int `json:"round"`
	Columns
	X       []geom.Metres `json:"x"`
	Y       []geom.Metres `json:"y"`
	Borders []Border      `json:"borders"`
	Echoes  []Echo        `json:"echoes"`
}

// Echo sums up a node's detections in a round.
type Echo struct {
	Node     int         `json:"node"`
	Count    int         `json:"count"`
	Distance geom.Metres `json:"distance"` // of the latest
	seq      int64
}

// repeatSpan bounds how far back a repeated detection can lie. A number that is
// further off belongs to another life of the agent.
const repeatSpan = 1 << 20

func (c *Chronicle) hear(all []history.Detection) error {
	for _, d := range all {
		if c.echoes[d.Round] == nil {
			c.echoes[d.Round] = map[field.NodeID]Echo{}
		}
		echo, known := c.echoes[d.Round][d.Node]
		if back := echo.seq - d.Seq; !known || back < 0 || back > repeatSpan {
			c.echoes[d.Round][d.Node] = Echo{Count: echo.Count + 1, Distance: brief(d.Distance), seq: d.Seq}
			c.detections++
		}
	}
	return nil
}

// Frame returns the map of a round.
func (c *Chronicle) Frame(round int) (Frame, error) {
	if round < 1 || round > len(c.rounds) {
		return Frame{}, input.Errorf("there is no round %d; the run has %d", round, len(c.rounds))
	}
	rows, err := c.rows.read(round, 0, c.rows.count(round))
	if err != nil {
		return Frame{}, err
	}
	f := Frame{Round: round, Columns: columnsOf(rows), Echoes: []Echo{}}
	disks := make([]geom.Disk, len(rows))
	for i, r := range rows {
		disks[i], f.X, f.Y = r.disk, append(f.X, brief(r.disk.Centre.X)), append(f.Y, brief(r.disk.Centre.Y))
	}
	f.Borders = borders(c.area, disks)
	for id, echo := range c.echoes[round] {
		if i, known := c.index[id]; known && i < len(rows) {
			echo.Node = i
			f.Echoes = append(f.Echoes, echo)
		}
	}
	slices.SortFunc(f.Echoes, func(a, b Echo) int { return a.Node - b.Node })
	return f, nil
}

// Life returns a node's rows in the rounds after the given one, or from the
// round in which it joined.
func (c *Chronicle) Life(node, after int) (Columns, error) {
	if node < 0 || node >= len(c.nodes) {
		return Columns{}, input.Errorf("there is no node with the index %d; the run has %d", node, len(c.nodes))
	}
	var rows []row
	for round := max(min(after, len(c.rounds))+1, c.nodes[node].Since); round <= len(c.rounds); round++ {
		one, err := c.rows.read(round, node, 1)
		if err != nil {
			return Columns{}, err
		}
		rows = append(rows, one...)
	}
	return columnsOf(rows), nil
}
