package swarm

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"saraband/field"
	"saraband/internal/input"
	"saraband/testbed/fleet"
	"saraband/wire/link"
)

// renewPatience leaves room for several tries within a lease.
const renewPatience = 3 * time.Second

// Options are those of [Join].
type Options struct {
	// Brokers, if there are any, take the place of the server's own.
	Brokers []link.Config
	// Renewed, if set, is called after each renewal.
	Renewed func()
	Log     *slog.Logger
}

// Join hosts whatever share the server gives it until ctx ends, and then hands
// that back.
//
// It outwaits a server that is away. A refusal is an error only until the first
// renewal has worked, since nobody is there to mend a later one.
func Join(ctx context.Context, server *Server, o Options) error {
	log := cmp.Or(o.Log, slog.New(slog.DiscardHandler))
	host, _ := os.Hostname() // it only makes logs easier to read
	g := &guest{
		id: fmt.Sprintf("%.64s-%.8s", host, rand.Text()), server: server, log: log,
		brokers: rota{brokers: o.Brokers}, agents: fleet.New(log),
	}
	defer g.leave(ctx)
	for away := false; ctx.Err() == nil; {
		pause := time.After(renewEvery)
		answer, err := g.renew(ctx)
		switch {
		case err == nil:
			if away = false; o.Renewed != nil {
				o.Renewed()
			}
			if stopped, err := g.obey(answer); err != nil {
				return err
			} else if stopped {
				continue // another swarm, or the run, may be waiting to hear of it
			}
		case g.expires.IsZero() && input.IsBad(err):
			return err
		case !away && ctx.Err() == nil:
			away = true
			log.Warn("cannot renew with the server; still trying", "error", err)
		}
		g.await(ctx, pause)
	}
	return nil
}

// guest is one call of Join.
type guest struct {
	id      string
	server  *Server
	brokers rota
	agents  *fleet.Fleet
	log     *slog.Logger

	serial  uint64
	term    string
	expires time.Time // the lease's end; zero before the first
	failed  atomic.Int64
}

func (g *guest) renewal() renewal {
	g.serial++
	return renewal{Version: protocolVersion, Swarm: g.id, Serial: g.serial, Hosting: g.agents.Nodes(), Term: g.term}
}

// renew never lasts beyond the lease of the agents that run.
func (g *guest) renew(ctx context.Context) (share, error) {
	asked, said := time.Now(), g.renewal()
	deadline := asked.Add(renewPatience)
	if len(said.Hosting) > 0 && g.expires.Before(deadline) {
		deadline = g.expires
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	answer, err := g.server.renew(ctx, said)
	if err == nil {
		if g.expires.Before(asked) {
			g.log.Info("registered", "swarm", g.id, "server", g.server.url.String())
		}
		g.expires = asked.Add(lease)
	}
	return answer, err
}

// await waits out a pause, and stops the agents if the lease ends first.
func (g *guest) await(ctx context.Context, pause <-chan time.Time) {
	select {
	case <-ctx.Done():
		return
	case <-pause:
		return
	case <-time.After(time.Until(g.expires)):
	}
	if hosted := g.agents.Nodes(); len(hosted) > 0 {
		g.agents.Stop(hosted)
		g.log.Warn("the lease has ended; agents stopped, for other swarms to take over", "nodes", len(hosted))
	}
	select {
	case <-ctx.Done():
	case <-pause:
	}
}

// obey brings the agents in line with a share, and reports whether any stopped.
func (g *guest) obey(s share) (stopped bool, err error) {
	if s.Broker == "" && len(g.brokers.brokers) == 0 {
		return false, input.Errorf("the server uses an outside broker; name it with --broker, and give the agents' credentials for it")
	}
	slices.Sort(s.Keep)
	surplus := slices.DeleteFunc(g.agents.Nodes(), func(id field.NodeID) bool {
		_, keep := slices.BinarySearch(s.Keep, id)
		return keep
	})
	g.agents.Stop(surplus)
	g.term = s.Term
	for _, granted := range s.Start {
		cfg, err := g.uplink(s, granted)
		if err != nil {
			return false, err
		}
		g.agents.Start(&granted.Node, s.Testbed, cfg, g.dialled)
	}
	if len(surplus)+len(s.Start) > 0 {
		g.log.Info("hosting", "nodes", len(s.Keep)+len(s.Start), "started", len(s.Start), "stopped", len(surplus))
	}
	return len(surplus) > 0, nil
}

// uplink says how an agent connects.
func (g *guest) uplink(s share, granted grant) (cfg link.Config, err error) {
	if len(g.brokers.brokers) > 0 {
		cfg = g.brokers.next()
	} else {
		broker, err := url.Parse(s.Broker)
		if err != nil {
			return cfg, fmt.Errorf("the server's broker: %w", err)
		}
		cfg.URL = broker.Scheme + "://" + net.JoinHostPort(g.server.url.Hostname(), broker.Port())
	}
	if granted.Key == nil {
		return cfg, nil
	}
	return granted.Key.Link(cfg.URL)
}

// dialled needs no retry of its own: the next renewal leaves the node out, and
// so has it granted again. Logging only the 1st, 2nd, 4th failure and so on
// keeps a flood out of the log.
func (g *guest) dialled(err error) {
	if err == nil {
		return
	}
	if n := g.failed.Add(1); n&(n-1) == 0 {
		g.log.Warn("an agent cannot connect; still trying", "error", err, "so_far", n)
	}
}

// leave spares the other swarms the wait for the lease's end.
func (g *guest) leave(ctx context.Context) {
	defer g.server.http.CloseIdleConnections()
	g.agents.StopAll()
	if time.Now().After(g.expires) {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), renewEvery)
	defer cancel()
	said := g.renewal()
	said.Leaving = true
	_, _ = g.server.renew(ctx, said) // failing that, the lease runs out
}
