package server

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"

	"saraband/cmd/internal/server/api"
	"saraband/cmd/internal/swarm"
	"saraband/field"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/testbed/runfile"
)

// mostNamed bounds the ids in one message.
const mostNamed = 10

// vetIDs refuses virtual nodes that have the ids of real ones.
func (s *server) vetIDs(spec *runfile.Spec) error {
	if spec.External {
		return nil
	}
	keyed, err := s.cfg.Folder.Nodes()
	if err != nil {
		return err
	}
	var taken []field.NodeID
	for _, n := range keyed {
		if _, found := slices.BinarySearchFunc(spec.Nodes, n.ID, func(n field.Node, id field.NodeID) int { return cmp.Compare(n.ID, id) }); found {
			taken = append(taken, n.ID)
		}
	}
	if len(taken) == 0 {
		return nil
	}
	return input.Errorf("virtual nodes with the id of a real one: %d, such as %q; give them other ids, run them without --server, "+
		"or write \"agents: external\" in the run file",
		len(taken), taken[:min(len(taken), mostNamed)])
}

// newCoordinator returns what shares virtual nodes out among swarms.
func (s *server) newCoordinator() *swarm.Coordinator {
	cfg := swarm.Config{Testbed: s.ring.Testbed(), Log: s.log}
	if embedded := s.station.Broker(); embedded != nil {
		if cfg.Broker = embedded.URL(); !s.cfg.Insecure {
			cfg.Keys = s.ring
		}
	}
	return swarm.NewCoordinator(cfg)
}

// admitSwarm answers a swarm's call.
func (s *server) admitSwarm(w http.ResponseWriter, r *http.Request) {
	if s.cfg.Swarms == 0 {
		api.Reply(w, http.StatusNotFound, api.Error{Message: "this server hosts virtual nodes itself; start it with --swarms N"})
		return
	}
	s.swarms.ServeHTTP(w, r)
}

// host finds a run's virtual nodes a home, until release is called.
func (s *server) host(ctx context.Context, id history.RunID, spec *runfile.Spec, resumed bool) (release func(), err error) {
	if spec.External || s.cfg.Swarms == 0 {
		return s.loan.Return, nil
	}
	needed := s.cfg.Swarms
	if resumed {
		needed = 1 // a run under way outlasts the loss of the others, so a restart must too
	}
	s.waitsFor(fmt.Sprintf("its swarms, %d in all", needed))
	s.swarms.SetField(id, spec.Nodes)
	if err := s.swarms.Wait(ctx, needed); err != nil {
		s.swarms.ClearField()
		return nil, err
	}
	return s.swarms.ClearField, nil
}
