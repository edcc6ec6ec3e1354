package broker

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	mochi "github.com/mochi-mqtt/server/v2"
	"github.com/mochi-mqtt/server/v2/packets"

	"saraband/internal/wait"
)

// maxKeepalive is the largest keep-alive, in seconds, that mochi can multiply by
// 1.5 in 16 bits. The resulting deadline still exceeds any interval that MQTT allows.
const maxKeepalive = math.MaxUint16 * 2 / 3

const mqtt5 = 5 // the protocol level

// hook is the mochi hook that decides what clients may do. It has to be the only
// one: mochi admits whatever any of its hooks admits.
type hook struct {
	mochi.HookBase
	broker *Broker
}

func (*hook) Provides(event byte) bool {
	return slices.Contains([]byte{
		mochi.OnPacketRead, mochi.OnConnectAuthenticate, mochi.OnACLCheck, mochi.OnPublish, mochi.OnWill, mochi.OnPublishDropped,
		mochi.OnSubscribe, mochi.OnSubscribed, mochi.OnUnsubscribed,
	}, event)
}

// OnPacketRead rate-limits a client, and strips each request for the broker to
// keep state. Granting QoS 0 to every subscription also avoids
// mochi's in-flight table, which can lose, reorder and block deliveries.
func (h *hook) OnPacketRead(session *mochi.Client, pk packets.Packet) (packets.Packet, error) {
	c := clientOf(session)
	h.throttle(c)
	if c.ctx.Err() != nil { // drop the buffered packets of a disconnected client
		return pk, packets.ErrRejectPacket
	}
	switch pk.FixedHeader.Type {
	case packets.Connect:
		pk.Connect.Clean = true
		pk.Connect.WillRetain = false
		pk.Connect.WillProperties.WillDelayInterval = 0
		pk.Properties.SessionExpiryInterval = 0
		pk.Properties.TopicAliasMaximum = 0 // dropping a message could lose an alias's definition
		pk.Connect.Keepalive = min(pk.Connect.Keepalive, maxKeepalive)
		// Reusing a client id disconnects its holder, so ids are scoped to their user.
		if user := string(pk.Connect.Username); user != "" && pk.Connect.ClientIdentifier != "" {
			pk.Connect.ClientIdentifier += "\x00" + strconv.Quote(user) // no id from the network holds a NUL
		}
	case packets.Publish:
		if c.session != nil && pk.FixedHeader.Qos == 0 && c.mayRelay(&pk) {
			h.relayAside(messageOf(c, &pk))
			pk.FixedHeader.Type = packets.Puback // of nothing, so mochi ignores it
		}
	case packets.Subscribe:
		for i := range pk.Filters {
			pk.Filters[i].Qos = 0
		}
	}
	return pk, nil
}

// mayRelay reports whether a publication passes mochi's checks. Refusing one is left to mochi.
func (c *client) mayRelay(pk *packets.Packet) bool {
	return pk.PublishValidate(0) == packets.CodeSuccess && mochi.IsValidFilter(pk.TopicName, true) && c.identity.mayPublish(pk.TopicName)
}

// relayAside relays a message on a goroutine of its own, and waits for it. Each client's read loop
// then fits a stack of 16 KiB, where going through OnPublish would take 32. A handler's panic
// goes on in the read loop, and so ends only that connection.
func (h *hook) relayAside(m message) {
	go func() {
		defer func() { m.sender.relayed <- recover() }()
		h.broker.relay(m)
	}()
	if cause := <-m.sender.relayed; cause != nil {
		panic(cause)
	}
}

// OnPublish relays a message above QoS 0, and leaves mochi only to acknowledge it.
func (h *hook) OnPublish(session *mochi.Client, pk packets.Packet) (packets.Packet, error) {
	h.broker.relay(messageOf(clientOf(session), &pk))
	return pk, packets.CodeSuccessIgnore
}

func messageOf(sender *client, pk *packets.Packet) message {
	m := message{topic: pk.TopicName, payload: pk.Payload, sender: sender}
	if pk.ProtocolVersion == mqtt5 {
		m.properties = new(pk.Properties)
	}
	return m
}

// throttle delays reading from a client that is over its rate. TCP then slows
// the sender, and nothing is lost.
func (h *hook) throttle(c *client) {
	if c.limiter == nil {
		return
	}
	if delay := c.limiter.Reserve().Delay(); delay > 0 {
		h.broker.increment(&h.broker.stats.Throttled)
		_ = wait.Sleep(c.ctx, delay) // the caller checks for a disconnection
	}
}

// OnConnectAuthenticate authenticates a client and records its identity.
func (h *hook) OnConnectAuthenticate(session *mochi.Client, pk packets.Packet) bool {
	b, c := h.broker, clientOf(session)
	identity, err := h.authenticate(session, &pk.Connect)
	if err != nil {
		// An unauthenticated user name is not logged: it may be a misplaced password.
		b.countAndLog(&b.stats.Refused, "refused a client", "remote", c.RemoteAddr().String(), "reason", err)
		return false
	}
	c.session, c.user, c.identity = session, string(pk.Connect.Username), identity
	if old := b.admit(c); old != nil {
		b.countAndLog(&b.stats.Displaced, "closed the oldest of a user's connections", "user", c.user, "limit", identity.Connections)
		old.disconnect()
	}
	return true
}

// authenticate also closes two gaps in mochi's own checks: a client could take the
// in-process client's id, or set a Last Will on a topic that it may not publish to.
func (h *hook) authenticate(session *mochi.Client, params *packets.ConnectParams) (Identity, error) {
	identity, err := h.broker.authority.Admit(string(params.Username), string(params.Password))
	switch will := params.WillTopic; {
	case err != nil:
		return Identity{}, err
	case session.ID == mochi.InlineClientId:
		return Identity{}, errors.New("its client id is reserved")
	case params.WillFlag && (!mochi.IsValidFilter(will, true) || !identity.mayPublish(will)):
		return Identity{}, fmt.Errorf("user %.200q may not set a Last Will on %.200q", params.Username, will)
	}
	return identity, nil
}

// OnSubscribe refuses the filters that a client may not have, by blanking them.
func (h *hook) OnSubscribe(session *mochi.Client, pk packets.Packet) packets.Packet {
	b, c := h.broker, clientOf(session)
	if c == nil {
		return pk
	}
	room := b.limits.subscriptions - session.State.Subscriptions.Len()
	for i, wanted := range pk.Filters {
		switch _, held := session.State.Subscriptions.Get(wanted.Filter); {
		case !c.identity.mayRead(wanted.Filter):
			b.countAndLog(&b.stats.Denied, "denied a subscription", "user", c.user, "filter", truncate(wanted.Filter))
			pk.Filters[i].Filter = ""
		case held:
		case room <= 0:
			b.countAndLog(&b.stats.Overdrawn, "refused a subscription: too many", "user", c.user, "limit", b.limits.subscriptions)
			pk.Filters[i].Filter = ""
		default:
			room--
		}
	}
	return pk
}

func (h *hook) OnSubscribed(*mochi.Client, packets.Packet, []byte) { h.broker.routes.forget() }

func (h *hook) OnUnsubscribed(*mochi.Client, packets.Packet) { h.broker.routes.forget() }

// OnACLCheck checks filters, retained messages and the publications that are left to mochi.
func (h *hook) OnACLCheck(session *mochi.Client, topic string, write bool) bool {
	c := clientOf(session)
	switch {
	case c == nil:
		return true
	case !write:
		return c.identity.mayRead(topic)
	case c.identity.mayPublish(topic):
		return true
	}
	h.broker.countAndLog(&h.broker.stats.Denied, "denied a message", "user", c.user, "topic", truncate(topic))
	return false
}

// truncate shortens a client's text for the log.
func truncate(text string) string { return fmt.Sprintf("%.200s", text) }

// OnWill relays a Last Will, except during Close, when the broker is going away and
// its clients are not. mochi gets an empty topic instead, which has no subscribers.
func (h *hook) OnWill(session *mochi.Client, will mochi.Will) (mochi.Will, error) {
	if !h.broker.closed() {
		h.broker.relay(message{will.TopicName, will.Payload, clientOf(session), &packets.Properties{User: will.User}})
	}
	return mochi.Will{}, nil
}

func (h *hook) OnPublishDropped(session *mochi.Client, pk packets.Packet) {
	h.broker.countDropped(clientOf(session), pk.TopicName)
}
