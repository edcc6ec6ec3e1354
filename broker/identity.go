package broker

import (
	"slices"
	"strings"
)

// An Authority authenticates clients. It must be safe for concurrent use.
type Authority interface {
	// Admit returns the identity that credentials prove; an anonymous client
	// gives empty ones. An error goes to the log, so it must hold no secret.
	Admit(user, password string) (Identity, error)
}

// Identity is what an admitted client may do. The zero value may do nothing.
type Identity struct {
	// Publish and Read list the topic prefixes that the client may publish to
	// (its Last Will included) and receive. They contain no wildcards.
	Publish, Read []string
	// AnyWildcard allows subscriptions that are wider than Read, such as "#".
	// They still deliver only what Read allows.
	AnyWildcard bool
	// Connections bounds the connections of one user name, unless it is 0. One
	// more displaces the oldest, which after a broken link is a dead one.
	Connections int
	// Valid, unless nil, is called several times a second and must be quick.
	// Once it returns false, the client is disconnected.
	Valid func() bool
}

func (id *Identity) mayPublish(topic string) bool { return hasAnyPrefix(topic, id.Publish) }

// mayRead checks both filters and the topics of deliveries, which mochi does
// not tell apart. Only a filter can contain a wildcard.
func (id *Identity) mayRead(topic string) bool {
	return hasAnyPrefix(topic, id.Read) || id.AnyWildcard && strings.ContainsAny(topic, "+#")
}

func hasAnyPrefix(topic string, prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(topic, prefix) })
}

// allowAll is the default Authority. It lets every client do everything.
type allowAll struct{}

func (allowAll) Admit(string, string) (Identity, error) {
	return Identity{Publish: []string{""}, Read: []string{""}}, nil
}
