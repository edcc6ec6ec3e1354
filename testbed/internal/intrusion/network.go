// Package intrusion is the world in which a run's virtual intruders walk. When a round ends it
// shows each virtual sonar what came into its view, and the agents report what their radii
// reached. The intrusions and the detections are stored as part of the next round, so a
// resumed run neither repeats nor loses any. Start at [Wrap].
//
// It lies below the faults, which silence a node's radio and not its surroundings.
package intrusion

import (
	"context"
	"maps"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/field/walk"
	"saraband/planner"
	"saraband/wire"
)

// A Carrier is a network that takes the agents' detections.
type Carrier interface {
	planner.Network
	OnDetections(store func([]history.Detection) error)
}

// Network is a planner's network with intruders around its agents.
type Network struct {
	planner.Network
	world
	ctx context.Context // of the run, since Send waits and has none
	cfg planner.Config

	silent map[field.NodeID]bool // not waited for until they are heard again
	kept   []wire.Envelope       // for the planner; they arrived during a scene
}

// Wrap returns net with the intruders in it, or net itself if there are none or its agents are
// real. Detections of anything else go to store, which may be nil if there can be none.
func Wrap(ctx context.Context, intruders walk.Intruders, cfg planner.Config, net planner.Network, store func([]history.Detection) error) planner.Network {
	carrier, carries := net.(Carrier)
	if !carries || intruders.PerDay == 0 || cfg.External {
		if carries && store != nil {
			carrier.OnDetections(store)
		}
		return net
	}
	n := &Network{Network: net, world: newWorld(intruders, cfg.Run), ctx: ctx, cfg: cfg, silent: map[field.NodeID]bool{}}
	for _, id := range cfg.Absent {
		n.silent[id] = true
	}
	carrier.OnDetections(func(all []history.Detection) error {
		if others := slices.DeleteFunc(slices.Clone(all), n.take); len(others) > 0 && store != nil {
			return store(others)
		}
		return nil
	})
	return n
}

// Send implements [planner.Network].
func (n *Network) Send(commands []wire.Envelope) {
	n.beforeSending(commands)
	n.Network.Send(commands)
}

// FillAndSend implements [planner.ParallelNetwork].
func (n *Network) FillAndSend(commands []wire.Envelope, fill func(int, *wire.Batch)) {
	n.beforeSending(commands)
	if parallel, ok := n.Network.(planner.ParallelNetwork); ok {
		parallel.FillAndSend(commands, fill)
		return
	}
	for i := range commands {
		fill(i, nil)
	}
	n.Network.Send(commands)
}

func (n *Network) beforeSending(commands []wire.Envelope) {
	for _, e := range commands {
		if survey, ok := e.Message.(*wire.Survey); ok {
			n.Advance(survey)
			return
		}
	}
}

// Receive implements [planner.Network].
func (n *Network) Receive(ctx context.Context, until time.Duration) []wire.Envelope {
	if len(n.kept) > 0 {
		until = 0
	}
	arrived := n.Network.Receive(ctx, until)
	for _, e := range arrived {
		n.noteLife(e)
	}
	if len(n.kept) > 0 {
		arrived, n.kept = append(n.kept, arrived...), nil
	}
	return arrived
}

func (n *Network) noteLife(e wire.Envelope) {
	if status, ok := e.Message.(*wire.Status); !ok || status.Online {
		delete(n.silent, e.Node)
	} else if _, listed := n.nodes[e.Node]; listed {
		n.silent[e.Node] = true
	}
}

// Advance plays the walks up to a survey's field time. It must come before anything that
// changes a sonar for the new round.
func (n *Network) Advance(survey *wire.Survey) {
	if survey.Elapsed.Duration() <= n.played {
		return
	}
	scene := wire.Scene{
		Header: wire.Header{Version: wire.Version, Run: survey.Run, Epoch: survey.Epoch, Round: n.round},
		Now:    survey.Elapsed, Pace: float64(n.cfg.Pace) / float64(n.cfg.Run.Interval),
	}
	for passes := range n.play(survey.Elapsed.Duration()) {
		scene.Step++
		n.show(scene, passes)
	}
}

// A showing is one node's scene, until its detections are in.
type showing struct {
	scene    wire.Scene
	before   int // the node's detections from earlier scenes
	expected int // and from this one, or -1 until it has answered
}

// show sends each node its passes, and waits for the detections as the planner does for a step.
func (n *Network) show(scene wire.Scene, passes map[field.NodeID][]wire.Pass) {
	open := map[field.NodeID]*showing{}
	for id := range passes {
		scene.Passes, scene.Radius = passes[id], n.restored[id]
		open[id] = &showing{scene: scene, before: n.counts[id], expected: -1}
	}
	resendAt, giveUpAt := n.Now(), n.Now()+n.cfg.StepTimeout
	for awaited := true; awaited && n.ctx.Err() == nil && n.Now() < giveUpAt; {
		var commands []wire.Envelope
		if n.Now() >= resendAt {
			for _, id := range slices.Sorted(maps.Keys(open)) {
				commands = append(commands, wire.Envelope{Node: id, Message: &open[id].scene})
			}
			resendAt = n.Now() + n.cfg.Resend
		}
		n.Network.Send(commands)
		before := len(open)
		n.collect(open, n.Network.Receive(n.ctx, resendAt))
		if len(open) < before {
			resendAt = n.Now() + n.cfg.Resend
		}
		if len(open) < before || n.Shaky() {
			giveUpAt = n.Now() + n.cfg.StepTimeout
		}
		awaited = n.awaits(open)
	}
	for id := range open {
		n.silent[id] = true
	}
}

// awaits reports whether some node with an open showing may still answer.
func (n *Network) awaits(open map[field.NodeID]*showing) bool {
	for id := range open {
		if !n.silent[id] || n.Shaky() { // a broker that stops sends everybody's Last Will
			return true
		}
	}
	return false
}

// collect closes the showings that are complete, and keeps the planner's messages for it.
func (n *Network) collect(open map[field.NodeID]*showing, arrived []wire.Envelope) {
	for _, e := range arrived {
		n.noteLife(e)
		if heard, ok := e.Message.(*wire.Heard); !ok {
			e.Message = wire.Clone(e.Message)
			n.kept = append(n.kept, e)
		} else if s := open[e.Node]; s != nil && heard.Compare(&s.scene.Header) == 0 {
			s.expected = heard.Count
		}
	}
	maps.DeleteFunc(open, func(id field.NodeID, s *showing) bool { return s.expected >= 0 && n.counts[id]-s.before >= s.expected })
}
