package runfile

import (
	"saraband/field"
	"saraband/field/geom"
	"saraband/internal/yamlfile"
)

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

func (c *choiceItem) isZero() bool {
	return c.ID == "" && c.IDs == nil && c.Within == nil && !c.Awake && c.Share == nil && c.Count == nil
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
