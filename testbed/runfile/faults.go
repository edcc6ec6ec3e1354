package runfile

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
)

// Action is what a [Fault] does.
type Action string

// The actions of a fault plan.
const (
	Kill   Action = "kill"   // the sonar goes off, and the node falls silent
	Revive Action = "revive" // ends every kill and cut of the node
	Move   Action = "move"
	Cut    Action = "cut" // the node keeps working, but no message gets through
	Lose   Action = "lose"
	Delay  Action = "delay"
)

// Fault is one item of a run's fault plan.
type Fault struct {
	// At and For are field times. With For zero the fault is permanent.
	At, For time.Duration
	Do      Action
	Nodes   Choice
	// A move has either a place to go To, or an offset to go By.
	To, By *geom.Point
	// Messages is the share of them that is lost or delayed, in (0, 1].
	Messages float64
	// Latency is the wall-clock time for which a delayed message is held.
	Latency time.Duration
}

// Choice picks the nodes of a fault when it begins. Each field that is not
// zero narrows it, so the zero Choice is every node.
type Choice struct {
	IDs    []field.NodeID // sorted
	Within *[2]geom.Point // a rectangle's lowest and highest corner
	Awake  bool
	// At most one of these is set. It samples the nodes that match the other fields.
	Share float64
	Count int
}

const (
	maxFaults = 1000
	// maxLatency bounds the retries that queue behind a delayed command.
	maxLatency = time.Hour
)

// faults resolves the fault plan, which depends on the nodes and the pace.
func (l *loader) faults(s *Spec) {
	key := l.root.Key("faults")
	if len(l.doc.Faults) > maxFaults {
		key.Errorf("there are more than %d faults; one fault can apply to many nodes", maxFaults)
		return
	}
	known := s.Nodes
	if l.report.Failed() {
		known = nil // some may be missing, so ids cannot be checked
	}
	for i := range l.doc.Faults {
		f := l.doc.Faults[i].resolve(key.Index(i), known)
		s.Faults = append(s.Faults, f)
		nextRound := f.At + (s.Interval-f.At%s.Interval)%s.Interval
		if s.Pace == 0 && !s.ReplanOnDeath && f.For > 0 && f.At+f.For <= nextRound {
			l.report.Warnf(key.Index(i).Place(), "no round begins while this fault lasts, so it does nothing; "+
				"set pace to let faults begin between rounds")
		}
	}
	if text, err := yaml.Marshal(mapSlice(s.Faults, resolveFault)); err == nil && len(text) > yamlfile.MaxSize/2 {
		key.Errorf("the plan lists too many ids to be stored; choose nodes by share, count or within")
	}
}

func (item *faultItem) resolve(at yamlfile.Key, known []field.Node) Fault {
	if item.Do == "" {
		at.Key("do").Errorf("say what the fault does: kill, revive, move, cut, lose or delay")
		return Fault{}
	}
	f := Fault{
		At: checkDuration(item.At, at.Key("at"), 0, 0),
		Do: oneOf(item.Do, at.Key("do"), Kill, Revive, Move, Cut, Lose, Delay),
	}
	if !strings.EqualFold(item.Do, string(f.Do)) {
		return Fault{}
	}
	if item.For != nil {
		f.For = checkDuration(item.For, at.Key("for"), 0, minDuration)
	}
	f.Nodes = item.Nodes.resolve(at.Key("nodes"), known)
	if f.Nodes.Awake && f.At == 0 && !at.Key("at").Faulty() {
		at.Key("nodes").Key("awake").Errorf("no node is awake before the first round; give a later time under at")
	}
	if item.Nodes.isZero() && (f.Do == Kill || f.Do == Move || f.Do == Cut) {
		at.Key("nodes").Errorf("say which nodes to %s: an id, a list of ids, or {share: 0.1}", f.Do)
	}

	for _, k := range []struct {
		name        string
		given, fits bool
	}{
		{"for", item.For != nil, f.Do != Revive},
		{"to", item.To != nil, f.Do == Move},
		{"by", item.By != nil, f.Do == Move},
		{"messages", item.Messages != nil, f.Do == Lose || f.Do == Delay},
		{"latency", item.Latency != nil, f.Do == Delay},
	} {
		if k.given && !k.fits {
			at.Key(k.name).Errorf("does not apply to %s; remove it", f.Do)
		}
	}

	switch f.Do {
	case Move:
		if (item.To == nil) == (item.By == nil) {
			at.Errorf("a move needs one of to and by, such as to: {x: 3, y: 4}")
		}
		if item.To != nil && (item.To.X == nil || item.To.Y == nil) {
			at.Key("to").Errorf("needs both x and y")
		}
		f.To, f.By = item.To.resolve(at.Key("to")), item.By.resolve(at.Key("by"))
	case Lose:
		if item.Messages == nil {
			at.Key("messages").Errorf("say what share of the messages is lost, such as messages: 0.2")
		}
		f.Messages = share(item.Messages, at.Key("messages"), 1)
	case Delay:
		f.Messages, f.Latency = share(item.Messages, at.Key("messages"), 1), time.Duration(yamlfile.Or(item.Latency, 0))
		if f.Latency < minDuration || f.Latency > maxLatency {
			at.Key("latency").Errorf("a delay needs a latency from %v to %v", say.Duration(minDuration), say.Duration(maxLatency))
		}
	}
	return f
}

func (given *choiceItem) resolve(at yamlfile.Key, known []field.Node) Choice {
	c := Choice{Awake: given.Awake, Share: share(given.Share, at.Key("share"), 0), Count: yamlfile.Or(given.Count, 0)}
	switch {
	case given.Count != nil && given.Share != nil:
		at.Errorf("give only one of share and count")
	case given.Count != nil && c.Count < 1:
		at.Key("count").Errorf("must be at least 1, not %d", c.Count)
	case known != nil && c.Count > len(known):
		at.Key("count").Errorf("the run has only %s", say.Count(len(known), "node"))
	case given.IDs != nil && len(given.IDs) == 0:
		at.Errorf("the list is empty; name some nodes")
	}

	add := func(id field.NodeID, at yamlfile.Key) {
		c.IDs = append(c.IDs, id)
		_, found := slices.BinarySearchFunc(known, id, func(n field.Node, id field.NodeID) int { return cmp.Compare(n.ID, id) })
		if !found && len(known) > 0 {
			at.Errorf("the run has no node %s; its ids go from %s to %s", source.Quote(string(id)),
				source.Quote(string(known[0].ID)), source.Quote(string(known[len(known)-1].ID)))
		}
	}
	if given.ID != "" {
		add(given.ID, at)
	}
	list := at
	if !at.IsList() {
		list = at.Key("ids")
	}
	for i, id := range given.IDs {
		add(id, list.Index(i))
	}
	slices.Sort(c.IDs)
	c.IDs = slices.Compact(c.IDs)

	if w := given.Within; w != nil {
		c.Within = new([2]geom.Point)
		c.Within[0].X, c.Within[1].X = resolveRange(w.X, at.Key("within").Key("x"))
		c.Within[0].Y, c.Within[1].Y = resolveRange(w.Y, at.Key("within").Key("y"))
	}
	return c
}

func share(given *float64, at yamlfile.Key, fallback float64) float64 {
	if given != nil {
		checkShare(*given, at, 0.2)
	}
	return yamlfile.Or(given, fallback)
}

// resolveRange resolves the extent of a rectangle on one axis.
func resolveRange(ends []geom.Metres, at yamlfile.Key) (low, high geom.Metres) {
	if len(ends) != 2 || ends[0] > ends[1] {
		at.Errorf("expected the lowest and the highest value in metres, such as [0, 10]")
		return 0, 0
	}
	return coordinate(ends[0], at), coordinate(ends[1], at)
}

func (p *pointItem) resolve(at yamlfile.Key) *geom.Point {
	if p == nil {
		return nil
	}
	return &geom.Point{X: coordinate(yamlfile.Or(p.X, 0), at.Key("x")), Y: coordinate(yamlfile.Or(p.Y, 0), at.Key("y"))}
}

func coordinate(m geom.Metres, at yamlfile.Key) geom.Metres {
	if !(max(m, -m) <= field.MaxCoordinate) {
		at.Errorf("must be within %g m of 0, not %g", field.MaxCoordinate, m)
	}
	return m
}

// faultItem is a [Fault] as the user wrote it.
type faultItem struct {
	At       *yamlfile.Duration `yaml:"at"`
	For      *yamlfile.Duration `yaml:"for"`
	Do       string             `yaml:"do" want:"kill, revive, move, cut, lose or delay"`
	Nodes    choiceItem         `yaml:"nodes"`
	To       *pointItem         `yaml:"to"`
	By       *pointItem         `yaml:"by"`
	Messages *float64           `yaml:"messages" want:"a share of the messages, such as 0.2"`
	Latency  *yamlfile.Duration `yaml:"latency"`
}

type choiceItem struct {
	ID     field.NodeID   `yaml:"id,short"`
	IDs    []field.NodeID `yaml:"ids,short"`
	Within *rectangleItem `yaml:"within"`
	Awake  bool           `yaml:"awake"`
	Share  *float64       `yaml:"share" want:"a share of the nodes, such as 0.1"`
	Count  *int           `yaml:"count"`
}

func (given *choiceItem) isZero() bool {
	return given.ID == "" && given.IDs == nil && given.Within == nil && !given.Awake && given.Share == nil && given.Count == nil
}

type pointItem struct {
	X *geom.Metres `yaml:"x"`
	Y *geom.Metres `yaml:"y"`
}

type rectangleItem struct {
	X []geom.Metres `json:"x" yaml:"x"`
	Y []geom.Metres `json:"y" yaml:"y"`
}

// resolvedFault is a [Fault] as it is written back.
type resolvedFault struct {
	At       yamlfile.Duration `json:"at" yaml:"at"`
	For      yamlfile.Duration `json:"for,omitempty" yaml:"for,omitempty"`
	Do       Action            `json:"do" yaml:"do"`
	Nodes    resolvedChoice    `json:"nodes,omitzero" yaml:"nodes,omitempty,flow"`
	To       *geom.Point       `json:"to,omitempty" yaml:"to,omitempty,flow"`
	By       *geom.Point       `json:"by,omitempty" yaml:"by,omitempty,flow"`
	Messages float64           `json:"messages,omitempty" yaml:"messages,omitempty"`
	Latency  yamlfile.Duration `json:"latency,omitempty" yaml:"latency,omitempty"`
}

type resolvedChoice struct {
	IDs    []field.NodeID `json:"ids,omitempty" yaml:"ids,omitempty"`
	Within *rectangleItem `json:"within,omitempty" yaml:"within,omitempty"`
	Awake  bool           `json:"awake,omitempty" yaml:"awake,omitempty"`
	Share  float64        `json:"share,omitempty" yaml:"share,omitempty"`
	Count  int            `json:"count,omitempty" yaml:"count,omitempty"`
}

func resolveFault(f Fault) resolvedFault {
	nodes := resolvedChoice{IDs: f.Nodes.IDs, Awake: f.Nodes.Awake, Share: f.Nodes.Share, Count: f.Nodes.Count}
	if w := f.Nodes.Within; w != nil {
		nodes.Within = &rectangleItem{X: []geom.Metres{w[0].X, w[1].X}, Y: []geom.Metres{w[0].Y, w[1].Y}}
	}
	return resolvedFault{
		At: yamlfile.Duration(f.At), For: yamlfile.Duration(f.For), Do: f.Do, Nodes: nodes,
		To: f.To, By: f.By, Messages: f.Messages, Latency: yamlfile.Duration(f.Latency),
	}
}
