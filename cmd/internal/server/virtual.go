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

// maxIDsInError limits the number of ids in an error message.
const maxIDsInError = 10

// checkVirtualIDs refuses virtual nodes that have the ids of real ones.
func (s *server) checkVirtualIDs(spec *runfile.Spec) error {
	if spec.External {
		return nil
	}
	keyed, err := s.cfg.Folder.Nodes()
	if err != nil {
		return fmt.Errorf("%w: %w", errNodeKeys, err)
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
		len(taken), taken[:min(len(taken), maxIDsInError)])
}

// newCoordinator returns the coordinator that divides virtual nodes among swarms.
func (s *server) newCoordinator() *swarm.Coordinator {
	cfg := swarm.Config{Testbed: s.ring.Testbed(), Log: s.log}
	if embedded := s.station.Broker(); embedded != nil {
		cfg.Broker = embedded.URL()
		if !s.cfg.Insecure {
			cfg.Keys = s.ring
		}
	}
	return swarm.NewCoordinator(cfg)
}

// handleSwarm handles a swarm's lease renewal.
func (s *server) handleSwarm(w http.ResponseWriter, r *http.Request) {
	if s.cfg.Swarms == 0 {
		api.Reply(w, http.StatusNotFound, api.Error{Message: "this server hosts virtual nodes itself; start it with --swarms N"})
		return
	}
	s.swarms.ServeHTTP(w, r)
}

// hostVirtualNodes assigns a run's virtual nodes to this process or to swarms, until release is called.
func (s *server) hostVirtualNodes(ctx context.Context, id history.RunID, spec *runfile.Spec, resumed bool) (release func(), err error) {
	if spec.External || s.cfg.Swarms == 0 {
		return s.ephemeral.RevokeAll, nil
	}
	needed := s.cfg.Swarms
	if resumed {
		needed = 1 // a run in progress survives losing the other swarms, so a resumed one must too
	}
	s.setWaiting(fmt.Sprintf("its swarms, %d in all", needed))
	s.swarms.SetField(id, spec.Nodes)
	if err := s.swarms.Wait(ctx, needed); err != nil {
		s.swarms.ClearField()
		return nil, err
	}
	return s.swarms.ClearField, nil
}
