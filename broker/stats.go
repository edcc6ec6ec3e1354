package broker

import "math/bits"

// Stats counts a broker's traffic since it started.
type Stats struct {
	Clients  int64 // network clients connected now
	Pending  int64 // sockets open now that are not yet admitted
	Received int64 // messages published, in-process ones included
	Sent     int64 // messages written to network clients
	Dropped  int64 // messages lost because a client's queue was full
	Stalled  int64 // clients disconnected because they stopped reading

	Refused   int64 // connections refused for their credentials or their Last Will
	Denied    int64 // messages and filters outside a client's rights
	Revoked   int64 // clients disconnected because their identity became invalid
	Malformed int64 // clients disconnected for a packet that could not be decoded

	Oversized  int64 // clients disconnected for too large a packet
	Throttled  int64 // packets that waited because their sender was too fast
	TurnedAway int64 // sockets closed because too many were open
	Overdrawn  int64 // filters refused because their client had too many
	Displaced  int64 // clients disconnected for exceeding Identity.Connections
}

// Stats returns the counts so far.
func (b *Broker) Stats() Stats {
	b.mu.Lock()
	s := b.stats
	b.mu.Unlock()
	info := b.server.Info.Clone()
	s.Clients, s.Received, s.Sent = info.ClientsConnected, b.received.Load(), info.MessagesSent
	return s
}

// increment adds one to a field of b.stats, and returns the new value.
func (b *Broker) increment(counter *int64) int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	*counter++
	return *counter
}

// countAndLog counts an event. It logs the first 16 and then the 32nd, the 64th and
// so on, so that no client can flood the log.
func (b *Broker) countAndLog(counter *int64, message string, attrs ...any) {
	if n := b.increment(counter); n <= 16 || bits.OnesCount64(uint64(n)) == 1 {
		b.log.Warn(message, append(attrs, "so_far", n)...)
	}
}
