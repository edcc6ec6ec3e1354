package mqttnet

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"saraband/agent"
	"saraband/field"
	"saraband/wire"
)

// proxies are the agents of the plain devices that a station has heard.
type proxies struct {
	origin  time.Time
	reports chan plainReport // a proxy may have to publish, which the broker's goroutines must not

	mu    sync.Mutex
	nodes map[field.NodeID]*agent.Proxy
}

type plainReport struct {
	node field.NodeID
	wire.Report
}

// queueReport drops a report that finds the queue full. The planner then asks again.
func (s *Station) queueReport(topic string, payload []byte) {
	node, r, err := s.cfg.Testbed.DecodeReport(topic, payload)
	if err != nil {
		s.refuse(node, err)
		return
	}
	select {
	case s.plain.reports <- plainReport{node, r}:
	default:
	}
}

// hearReports hands each report to its node's proxy, until ctx ends.
func (s *Station) hearReports(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case r := <-s.plain.reports:
			answers, set, err := s.plain.hear(r)
			if err != nil {
				s.refuse(r.node, err)
			}
			for _, answer := range answers {
				s.accept(wire.Envelope{Node: r.node, Message: answer})
			}
			if set != nil {
				s.sendSet(r.node, set)
			}
		}
	}
}

func (s *Station) sendSet(node field.NodeID, set *wire.Set) {
	topic, payload, err := s.cfg.Testbed.EncodeSet(node, set)
	s.transmit(node, topic, payload, err)
}

func (p *proxies) hear(r plainReport) ([]wire.Message, *wire.Set, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.nodes[r.node] == nil {
		if len(p.nodes) >= maxNodes {
			return nil, nil, nil
		}
		p.nodes[r.node] = agent.NewProxy(r.node, wire.Incarnation(max(rand.Uint32(), 1)), p.origin)
	}
	return p.nodes[r.node].Hear(time.Since(p.origin), r.Report)
}

// command reports whether a command is for a plain device, and returns what to send in its place, or nil.
func (p *proxies) command(e wire.Envelope) (_ *wire.Set, plain bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if proxy, now := p.nodes[e.Node], time.Since(p.origin); proxy != nil && proxy.Takes(now, e.Message) {
		return proxy.Command(now, e.Message), true
	}
	return nil, false
}

// dismiss forgets the proxy of a node on which a full agent has announced itself.
func (p *proxies) dismiss(e wire.Envelope) {
	if status, ok := e.Message.(*wire.Status); ok && status.Online {
		p.mu.Lock()
		defer p.mu.Unlock()
		delete(p.nodes, e.Node)
	}
}
