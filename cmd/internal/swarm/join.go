package swarm

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/internal/input"
	"saraband/testbed/fleet"
	"saraband/wire/link"
)

// renewTimeout leaves time for several retries within a lease.
const renewTimeout = 3 * time.Second

// Options configure [Join].
type Options struct {
	// Brokers, if there are any, are used instead of the server's embedded broker.
	Brokers []link.Config
	// Heartbeat, if set, is a file that is rewritten after each renewal.
	Heartbeat string
	Log       *slog.Logger
}

// Join hosts the nodes that the server assigns to it until ctx ends, and then
// releases them. Make the client with [api.NewDirectClient].
//
// It keeps retrying while the server is unreachable. A rejected request is fatal
// only before the first successful renewal, since later no operator is watching.
func Join(ctx context.Context, server *api.Client, o Options) error {
	log := cmp.Or(o.Log, slog.New(slog.DiscardHandler))
	host, _ := os.Hostname() // it only makes logs easier to read
	s := &session{
		id: fmt.Sprintf("%.64s-%.8s", host, rand.Text()), server: server, log: log,
		brokers: roundRobin{brokers: o.Brokers}, agents: fleet.New(log),
	}
	defer s.leave(ctx)
	var heartbeatFailed sync.Once
	for failing := false; ctx.Err() == nil; {
		pause := time.After(renewEvery)
		answer, err := s.renew(ctx)
		switch {
		case err == nil:
			failing = false
			if err := writeHeartbeat(o.Heartbeat); err != nil {
				heartbeatFailed.Do(func() { log.Warn("cannot write the heartbeat; give --heartbeat another file", "error", err) })
			}
			if stopped, err := s.apply(answer); err != nil {
				return err
			} else if stopped {
				continue // another swarm, or the run, may be waiting for these nodes, so report at once
			}
		case s.expires.IsZero() && input.IsBad(err):
			return err
		case !failing && ctx.Err() == nil:
			failing = true
			log.Warn("cannot renew with the server; retrying", "error", err)
		}
		s.wait(ctx, pause)
	}
	return nil
}

func writeHeartbeat(path string) error {
	if path == "" {
		return nil
	}
	return os.WriteFile(path, []byte(time.Now().Format(time.RFC3339)+"\n"), 0o600)
}

// session is the state of one call of Join.
type session struct {
	id      string
	server  *api.Client
	brokers roundRobin
	agents  *fleet.Fleet
	log     *slog.Logger

	serial  uint64
	term    string
	expires time.Time // the lease's end; zero before the first
	failed  atomic.Int64
}

func (s *session) renewal() renewal {
	s.serial++
	return renewal{Version: protocolVersion, Swarm: s.id, Serial: s.serial, Hosting: s.agents.Nodes(), Term: s.term}
}

// renew renews the lease. It times out before the lease of running agents expires.
// It returns an input error if a retry is unlikely to help.
func (s *session) renew(ctx context.Context) (*share, error) {
	sentAt, request := time.Now(), s.renewal()
	deadline := sentAt.Add(renewTimeout)
	if len(request.Hosting) > 0 && s.expires.Before(deadline) {
		deadline = s.expires
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	answer, err := api.Post[share](ctx, s.server, Path, request)
	if rejected, ok := errors.AsType[*api.Error](err); ok {
		if rejected.Status < http.StatusInternalServerError {
			return nil, input.Errorf("%w", rejected)
		}
		return nil, rejected
	}
	if err == nil {
		if s.expires.Before(sentAt) {
			s.log.Info("registered", "swarm", s.id, "server", s.server.URL())
		}
		s.expires = sentAt.Add(lease)
	}
	return answer, err
}

// wait waits for pause, and stops the agents if the lease expires first.
func (s *session) wait(ctx context.Context, pause <-chan time.Time) {
	select {
	case <-ctx.Done():
		return
	case <-pause:
		return
	case <-time.After(time.Until(s.expires)):
	}
	if hosted := s.agents.Nodes(); len(hosted) > 0 {
		s.agents.Stop(hosted)
		s.log.Warn("the lease has expired; agents stopped so that other swarms can take over", "nodes", len(hosted))
	}
	select {
	case <-ctx.Done():
	case <-pause:
	}
}

// apply starts and stops agents to match a share, and reports whether any stopped.
func (s *session) apply(assigned *share) (stopped bool, err error) {
	if assigned.Broker == "" && len(s.brokers.brokers) == 0 {
		return false, input.Errorf("the server uses an outside broker; name it with --broker, and give the agents' credentials for it")
	}
	slices.Sort(assigned.Keep)
	surplus := slices.DeleteFunc(s.agents.Nodes(), func(id field.NodeID) bool {
		_, keep := slices.BinarySearch(assigned.Keep, id)
		return keep
	})
	s.agents.Stop(surplus)
	s.term = assigned.Term
	for _, granted := range assigned.Start {
		cfg, err := s.uplink(assigned, granted)
		if err != nil {
			return false, err
		}
		s.agents.Start(&granted.Node, assigned.Testbed, cfg, s.onConnect)
	}
	if len(surplus)+len(assigned.Start) > 0 {
		s.log.Info("hosting", "nodes", len(assigned.Keep)+len(assigned.Start), "started", len(assigned.Start), "stopped", len(surplus))
	}
	return len(surplus) > 0, nil
}

// uplink returns an agent's connection settings.
func (s *session) uplink(assigned *share, granted grant) (cfg link.Config, err error) {
	if len(s.brokers.brokers) > 0 {
		cfg = s.brokers.next()
	} else {
		broker, err := url.Parse(assigned.Broker)
		if err != nil {
			return cfg, fmt.Errorf("the server's broker: %w", err)
		}
		cfg.URL = broker.Scheme + "://" + net.JoinHostPort(s.server.Hostname(), broker.Port())
	}
	if granted.Key == nil {
		return cfg, nil
	}
	return granted.Key.Link(cfg.URL)
}

// onConnect logs failed connections: only the 1st, 2nd, 4th and so on, to avoid
// flooding the log. It does not retry, because the next renewal omits the node,
// which is then granted again.
func (s *session) onConnect(err error) {
	if err == nil {
		return
	}
	if n := s.failed.Add(1); n&(n-1) == 0 {
		s.log.Warn("an agent cannot connect; retrying", "error", err, "so_far", n)
	}
}

// leave deregisters, so that other swarms need not wait for the lease to expire.
func (s *session) leave(ctx context.Context) {
	defer s.server.Close()
	s.agents.StopAll()
	if time.Now().After(s.expires) {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), renewEvery)
	defer cancel()
	request := s.renewal()
	request.Leaving = true
	_, _ = api.Post[share](ctx, s.server, Path, request) // if this fails, the lease expires instead
}
