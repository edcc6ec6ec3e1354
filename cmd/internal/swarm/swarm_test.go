package swarm

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/keys/keyfile"
	"saraband/field"
	"saraband/field/history"
	"saraband/internal/input"
)

func nodes(n int) []field.Node {
	all := make([]field.Node, n)
	for i := range all {
		all[i] = field.Node{ID: field.NodeID(fmt.Sprintf("n%03d", i)), MaxRadius: 3}
	}
	return all
}

// model is a swarm without agents, which keeps to the protocol.
type model struct {
	request renewal
	hosting map[field.NodeID]*keyfile.Key
	expires time.Time
	starts  int
}

func newModel(id string) *model {
	return &model{request: renewal{Swarm: id}, hosting: map[field.NodeID]*keyfile.Key{}}
}

func (m *model) ask() renewal {
	m.request.Serial++
	m.request.Hosting = slices.Collect(maps.Keys(m.hosting))
	return m.request
}

func (m *model) renew(t *testing.T, c *Coordinator) {
	t.Helper()
	s, err := c.renew(m.ask())
	if err != nil {
		t.Fatal(err)
	}
	maps.DeleteFunc(m.hosting, func(id field.NodeID, _ *keyfile.Key) bool { return !slices.Contains(s.Keep, id) })
	for _, g := range s.Start {
		m.hosting[g.Node.ID] = g.Key
	}
	m.request.Term, m.expires, m.starts = s.Term, time.Now().Add(lease), m.starts+len(s.Start)
}

// pass lets the swarms renew for a while, and returns how many agents they started.
func pass(t *testing.T, c *Coordinator, span time.Duration, swarms ...*model) (starts int) {
	t.Helper()
	for range span / renewEvery {
		time.Sleep(renewEvery)
		for _, m := range swarms {
			m.starts = 0
			m.renew(t, c)
			starts += m.starts
		}
	}
	return starts
}

func checkEven(t *testing.T, c *Coordinator, total int, swarms ...*model) {
	t.Helper()
	var sum int
	for _, m := range swarms {
		sum += len(m.hosting)
		if len(m.hosting) < total/len(swarms) || len(m.hosting) > total/len(swarms)+1 {
			t.Errorf("swarm %s hosts %d of %d nodes, beside %d others", m.request.Swarm, len(m.hosting), total, len(swarms)-1)
		}
	}
	if sum != total || !c.settled(len(swarms)) || c.settled(len(swarms)+1) {
		t.Errorf("%d of %d nodes are hosted, by %d swarms", sum, total, c.Count())
	}
}

func TestSharesAreEvenAndFewNodesMove(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := NewCoordinator(Config{})
		c.SetField("run", nodes(100))
		a, b, d := newModel("a"), newModel("b"), newModel("d")
		for _, step := range []struct {
			what   string
			swarms []*model
			starts int
		}{
			{"two start", []*model{a, b}, 100}, {"a third joins", []*model{a, b, d}, 33}, {"it dies", []*model{a, b}, 33},
			{"the server restarts", []*model{b, a}, 0}, {"the next run begins", []*model{a, b}, 100},
		} {
			switch step.what {
			case "the server restarts":
				c = NewCoordinator(Config{})
				c.SetField("run", nodes(100))
			case "the next run begins":
				c.SetField("next", nodes(100))
				if c.settled(1) {
					t.Error("a run could start with the agents of the last")
				}
			}
			if starts := pass(t, c, 2*lease, step.swarms...); starts != step.starts {
				t.Errorf("%s: %d agents started, want %d", step.what, starts, step.starts)
			}
			checkEven(t, c, 100, step.swarms...)
		}
		c.ClearField()
		pass(t, c, 2*renewEvery, a, b)
		checkEven(t, c, 0, a, b)
	})
}

func TestNoNodeIsHostedTwice(t *testing.T) {
	for seed := range uint64(60) {
		synctest.Test(t, func(t *testing.T) {
			draw, all := rand.New(rand.NewPCG(seed, 0)), nodes(23)
			c, run := NewCoordinator(Config{}), history.RunID("run")
			c.SetField(run, all)
			swarms := []*model{newModel("a"), newModel("b"), newModel("c"), newModel("d")}
			cutUntil := map[*model]time.Time{}
			var delayed []renewal
			for step := range 1000 {
				time.Sleep(renewEvery / 4)
				for _, m := range swarms {
					if time.Now().After(m.expires.Add(margin - renewEvery/2)) { // as late as is allowed
						clear(m.hosting)
					}
				}
				switch m, fate := swarms[draw.IntN(len(swarms))], draw.IntN(200); {
				case fate == 0:
					c = NewCoordinator(Config{})
					c.SetField(run, all)
				case fate == 1:
					run += "x"
					c.SetField(run, all)
				case time.Now().Before(cutUntil[m]):
				case fate < 6:
					cutUntil[m] = time.Now().Add(time.Duration(draw.IntN(25)) * time.Second)
				case fate < 20:
					_, _ = c.renew(m.ask()) // the answer is lost
				case fate < 35:
					delayed = append(delayed, m.ask())
				case fate < 50 && len(delayed) > 0:
					// A request outlives neither its server nor a lease.
					if at := slices.IndexFunc(c.members, func(k *member) bool { return k.id == delayed[0].Swarm }); at >= 0 {
						_, _ = c.renew(delayed[0])
					}
					delayed = delayed[1:]
				default:
					m.renew(t, c)
				}
				hosts := map[field.NodeID]*model{}
				for _, m := range swarms {
					for id := range m.hosting {
						if hosts[id] != nil {
							t.Fatalf("seed %d, step %d: %s and %s both host %s", seed, step, m.request.Swarm, hosts[id].request.Swarm, id)
						}
						hosts[id] = m
					}
				}
			}
			pass(t, c, 2*lease, swarms...)
			checkEven(t, c, len(all), swarms...)
		})
	}
}

func TestKeysEndWithTheLeaseAndWithTheRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ring := keys.NewMemoryRing("")
		admitted := func(key *keyfile.Key) bool {
			_, err := ring.Admit(key.User, key.Password)
			return err == nil
		}
		c, frozen, successor := NewCoordinator(Config{Keys: ring}), newModel("frozen"), newModel("successor")
		c.SetField("run", nodes(1))
		pass(t, c, 2*renewEvery, frozen)
		old := frozen.hosting["n000"]
		pass(t, c, lease, successor)
		if !admitted(old) || len(successor.hosting) > 0 {
			t.Fatal("a node was taken away within its lease")
		}
		pass(t, c, margin+renewEvery, successor)
		key := successor.hosting["n000"]
		if admitted(old) || !admitted(key) {
			t.Errorf("after the lease, the old key works: %v, and the new one: %v", admitted(old), admitted(key))
		}
		c.ClearField()
		if pass(t, c, renewEvery, successor) > 0 || admitted(key) {
			t.Error("a key outlives its run")
		}
	})
}

func TestCoordinatorRejectsInvalidRenewals(t *testing.T) {
	c := NewCoordinator(Config{})
	for body, want := range map[string]string{
		`[`: "not a swarm's renewal", `{"version":2,"swarm":"a"}`: "same release", `{"version":1}`: "id must have",
	} {
		w := httptest.NewRecorder()
		c.ServeHTTP(w, httptest.NewRequest(http.MethodPost, Path, strings.NewReader(body)))
		if w.Code != http.StatusBadRequest || !strings.Contains(w.Body.String(), want) || c.Count() > 0 {
			t.Errorf("%s: %d %s", body, w.Code, w.Body)
		}
	}
}

func TestShardsDivideAField(t *testing.T) {
	var joined []field.Node
	for _, text := range []string{"1/3", "2/3", "3/3"} {
		shard, err := ParseShard(text)
		if own := shard.Of(nodes(10)); err != nil || len(own) < 3 {
			t.Fatalf("%s: %d nodes, %v", text, len(own), err)
		}
		joined = append(joined, shard.Of(nodes(10))...)
	}
	slices.SortFunc(joined, func(a, b field.Node) int { return strings.Compare(string(a.ID), string(b.ID)) })
	if diff := cmp.Diff(nodes(10), joined); diff != "" {
		t.Error(diff)
	}
	for _, text := range []string{"", "2", "0/3", "4/3", "1/0", "-1/-1", "1/2/3", "a/b"} {
		if _, err := ParseShard(text); !input.IsBad(err) {
			t.Errorf("%q: %v", text, err)
		}
	}
}
