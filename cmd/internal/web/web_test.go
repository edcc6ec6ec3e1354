package web_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"saraband/cmd/internal/web"
	"saraband/field/history"
	"saraband/internal/input"
)

func TestRequestsGetTheRightAnswer(t *testing.T) {
	dir := t.TempDir()
	lone(t, dir, "r", 2)
	url, _ := serve(t, nil, anyPort, dir, filepath.Join(dir, "not yet"))
	for _, c := range []struct {
		method, path, host string
		status             int
		want               string
	}{
		{"GET", "data/runs", "localhost:1", 200, `"run_id":"r"`},
		{"GET", "data/runs/r?after=99", "[::1]:1", 200, `"status":"running"`},
		{"GET", "data/runs/r/rounds/2", "", 200, `"state":"a"`},
		{"GET", "data/runs/r/nodes/0", "", 200, `"state":"aa"`},
		{"GET", "data/runs/r/nodes/0?after=9223372036854775807", "", 200, `"state":""`},
		{"GET", "data/runs/r/rounds/3", "", 404, "there is no round 3"},
		{"GET", "data/runs/r/rounds/x", "", 404, "not a whole number"},
		{"GET", "data/runs/r/nodes/-1", "", 404, "there is no node"},
		{"GET", "data/runs/..%2Fr", "", 404, "there is no run"},
		{"POST", "data/runs", "", 405, ""},
		{"GET", "data/runs", "rebound.example", 421, "only to localhost"},
		{"GET", "", "192.0.2.1", 421, "only to localhost"},
	} {
		if status, body := request(t, c.method, url+c.path, c.host); status != c.status || !strings.Contains(body, c.want) {
			t.Errorf("%+v: got %d %s", c, status, body)
		}
	}
}

func TestGuardProtectsAllDataRoutes(t *testing.T) {
	dir := t.TempDir()
	lone(t, dir, "r", 1)
	url, _ := serve(t, needToken, anyPort, dir)
	for _, path := range []string{"", "/r", "/r/rounds/1", "/r/nodes/0", "/r/report"} {
		if status, _ := request(t, http.MethodGet, url+"data/runs"+path, ""); status != http.StatusUnauthorized {
			t.Errorf("%s: status %d", path, status)
		}
	}
}

func TestBadAddressesAreRefused(t *testing.T) {
	for address, want := range map[string]string{":0": "stays on loopback", "8480": "write an IP address", "example.org:80": "write an IP address"} {
		if _, _, err := web.New(nil).Listen(address); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", address, err)
		}
	}
}

func TestTwoDashboardsNeedNoAddress(t *testing.T) {
	first, _ := serve(t, nil, "")
	if second, _ := serve(t, nil, ""); first == second {
		t.Errorf("both are at %s", first)
	}
}

func TestADamagedJournalShowsWhatItCanAndSaysSo(t *testing.T) {
	dir := t.TempDir()
	lone(t, dir, "r", 20)
	path := filepath.Join(dir, "journal")
	data, err := os.ReadFile(path)
	must(t, err)
	data[len(data)*3/4] ^= 1
	must(t, os.WriteFile(path, data, 0o600))
	url, _ := serve(t, nil, anyPort, dir)
	for path, want := range map[string]string{"": `is damaged at byte`, "/rounds/1": `"state":"a"`, "/report": "is damaged at byte"} {
		if _, body := request(t, http.MethodGet, url+"data/runs/r"+path, ""); !strings.Contains(body, want) {
			t.Errorf("%s: %s", path, body)
		}
	}
}

func TestConcurrentReadsWithCacheEviction(t *testing.T) {
	const runs = 20
	root := t.TempDir()
	for i := range runs {
		lone(t, filepath.Join(root, fmt.Sprint(i)), history.RunID(fmt.Sprint(i)), 1)
	}
	url, _ := serve(t, nil, anyPort, root)
	var readers sync.WaitGroup
	for reader := range 4 {
		readers.Go(func() {
			for i := range 2 * runs {
				id := (i + 7*reader) % runs
				if _, body := request(t, http.MethodGet, fmt.Sprint(url, "data/runs/", id), ""); !strings.Contains(body, fmt.Sprintf(`"id":"%d"`, id)) {
					t.Errorf("run %d: %s", id, body)
				}
			}
		})
	}
	readers.Wait()
}
