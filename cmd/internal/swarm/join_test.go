package swarm

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"saraband/broker"
	"saraband/cmd/internal/server/api"
	"saraband/test/testtool"
	"saraband/wire"
)

// Only the way to the coordinator is cut, and the keys never end, so it is the
// swarm that must stop its agents in time.
func TestPartitionedSwarmStopsBeforeAnotherTakesOver(t *testing.T) {
	mqtt, err := broker.Start(broker.Config{})
	if err != nil {
		t.Fatal(err)
	}
	defer mqtt.Close()
	var mu sync.Mutex
	online := map[wire.Incarnation]string{}
	if _, err := mqtt.Subscribe(wire.DefaultTestbed.Answers(), func(topic string, payload []byte) {
		mu.Lock()
		defer mu.Unlock()
		e, err := wire.DefaultTestbed.Decode(topic, payload)
		if err != nil {
			t.Error(err)
			return
		}
		status := e.Message.(*wire.Status)
		delete(online, status.Incarnation)
		if !status.Online {
			return
		}
		for _, other := range online {
			if other == topic {
				t.Errorf("node %s is hosted twice", e.Node)
			}
		}
		online[status.Incarnation] = topic
	}); err != nil {
		t.Fatal(err)
	}
	c := NewCoordinator(Config{Broker: mqtt.URL()})
	c.assignFrom = time.Now()
	shares := func(want ...int) {
		t.Helper()
		testtool.Eventually(t, "the shares to settle", func() bool {
			settled := c.settled(len(want))
			c.mu.Lock()
			defer c.mu.Unlock()
			mu.Lock()
			defer mu.Unlock()
			return settled && len(c.members) == len(want) && len(c.members[0].holds) == want[0] && len(online) == 10
		})
	}

	var swarms sync.WaitGroup
	join := func(cut *atomic.Bool) (leave func()) {
		ctx, leave := context.WithCancel(t.Context())
		web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if cut.Load() {
				<-ctx.Done()
				return
			}
			c.ServeHTTP(w, r)
		}))
		t.Cleanup(web.Close)
		server, err := api.NewDirectClient(web.URL, "", nil)
		if err != nil {
			t.Fatal(err)
		}
		swarms.Go(func() {
			if err := Join(ctx, server, Options{}); err != nil {
				t.Error(err)
			}
		})
		return leave
	}
	defer swarms.Wait()
	var cut, never atomic.Bool
	c.SetField("run", nodes(10))
	defer join(&cut)()
	shares(10)
	leave := join(&never)
	defer leave()
	shares(5, 5)
	cut.Store(true)
	shares(10)
	cut.Store(false)
	shares(5, 5)
	leave()
	shares(10)
}

func TestJoinNeedsBrokerFlagForAnOutsideBroker(t *testing.T) {
	web := httptest.NewServer(NewCoordinator(Config{}))
	defer web.Close()
	server, err := api.NewDirectClient(web.URL, "", nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := Join(t.Context(), server, Options{}); err == nil || !strings.Contains(err.Error(), "--broker") {
		t.Error(err)
	}
}
