package broker

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/mochi-mqtt/server/v2/packets"
)

// mochi can relay a message itself, but searches its tree of topics each time, and needs twice the
// stack and a full-sized queue for each client. So the broker remembers what each search found, and
// gives a client a queue only while something waits in it.

const (
	// maxRouteBytes bounds the memory of the remembered routes, since clients choose their topics.
	// It holds some 300,000, and an agent uses ten.
	maxRouteBytes = 64 << 20
	// routeBytes is about what a route takes besides its topic.
	routeBytes = 160
)

// A message is a publication on its way through the broker.
type message struct {
	topic      string
	payload    []byte
	sender     *client             // nil in this process
	properties *packets.Properties // those of MQTT 5, or nil
}

// A route is everyone who receives the messages of a topic.
type route struct {
	handlers   []func(topic string, payload []byte)
	recipients []recipient
}

// A recipient is a network client, with the options of MQTT 5 that its subscriptions have.
type recipient struct {
	client      *client
	noLocal     bool
	identifiers []int
}

// routes remembers the route of each topic until any subscription changes.
type routes struct {
	mu       sync.RWMutex
	byTopic  map[string]*route
	bytes    int
	handlers map[int]func(topic string, payload []byte) // of the in-process subscriptions, by id
	lastID   int
}

// relay passes a message to the subscribers of its topic.
func (b *Broker) relay(m message) {
	b.received.Add(1)
	b.routes.mu.RLock()
	r := b.routes.byTopic[m.topic]
	b.routes.mu.RUnlock()
	if r == nil {
		r = b.findRoute(m.topic)
	}
	for _, handle := range r.handlers {
		handle(m.topic, m.payload)
	}
	for _, to := range r.recipients {
		if !to.noLocal || to.client != m.sender {
			b.enqueue(to.client, delivery{m, to.identifiers})
		}
	}
}

// findRoute searches mochi's tree. The lock is held throughout, so that a change
// of subscriptions is either seen by the search or makes the result forgotten.
func (b *Broker) findRoute(topic string) *route {
	b.routes.mu.Lock()
	defer b.routes.mu.Unlock()
	r, found := new(route), b.server.Topics.Subscribers(topic)
	found.SelectShared()
	found.MergeSharedSelected()
	for id := range found.InlineSubscriptions {
		if handle, ok := b.routes.handlers[id]; ok {
			r.handlers = append(r.handlers, handle)
		}
	}
	for id, s := range found.Subscriptions {
		if session, ok := b.server.Clients.Get(id); ok && clientOf(session).identity.mayRead(topic) {
			identifiers := slices.DeleteFunc(slices.Sorted(maps.Values(s.Identifiers)), func(id int) bool { return id == 0 })
			r.recipients = append(r.recipients, recipient{clientOf(session), s.NoLocal, identifiers})
		}
	}
	if len(found.Shared) == 0 { // the members of a shared subscription take turns
		b.routes.remember(topic, r)
	}
	return r
}

// remember is called with the lock held.
func (rs *routes) remember(topic string, r *route) {
	if rs.byTopic == nil || rs.bytes > maxRouteBytes {
		rs.byTopic, rs.bytes = map[string]*route{}, 0
	}
	rs.byTopic[strings.Clone(topic)] = r // a topic from the network shares its memory with the payload
	rs.bytes += len(topic) + routeBytes*max(len(r.recipients), 1)
}

// forget must follow each change of subscriptions.
func (rs *routes) forget() {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	rs.byTopic = nil
}

// addHandler returns a new id. Of overlapping subscriptions with one id, mochi finds only one.
func (rs *routes) addHandler(handle func(topic string, payload []byte)) (id int) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	rs.lastID++
	rs.handlers[rs.lastID] = handle
	return rs.lastID
}

func (rs *routes) removeHandler(id int) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	delete(rs.handlers, id)
}
