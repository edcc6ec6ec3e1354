package web_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"saraband/test/testtool"
)

// chromium starts a browser that can look up no name, and so reaches only loopback.
func chromium(t testing.TB) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testtool.Need(t, "chromium")), chromedp.NoSandbox, chromedp.WindowSize(1440, 1000),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, cancel := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	must(t, chromedp.Do(ctx))
	return ctx
}

// tab fails its test on a console error, a dialog, or a request that leaves its page's site.
type tab struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	faults   []string
	excused  []string
	requests []string
	broken   atomic.Bool // a file of the page was dropped
}

// Chromium drops its requests, even those to loopback, whenever a network
// interface comes or goes, as with each container of another test.
const dropped = "ERR_NETWORK_CHANGED"

func open(browser context.Context, t testing.TB, url string, before ...chromedp.Action[chromedp.Void]) *tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(browser)
	ctx, cancel := context.WithTimeout(ctx, 3*time.Minute)
	b := &tab{t: t, ctx: ctx}
	site, _, _ := strings.Cut(url, "#")
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	dialogs := chromedp.Events(ctx, page.JavascriptDialogOpening)
	note := func(list *[]string, text string) {
		b.mu.Lock()
		defer b.mu.Unlock()
		*list = append(*list, text)
	}
	var listeners sync.WaitGroup
	listeners.Go(func() {
		for m, err := range messages {
			switch {
			case err != nil:
			case strings.Contains(m.Text, dropped):
				if strings.Contains(m.URL, "/static/") {
					b.broken.Store(true)
				}
			case m.Type == chromedp.ConsoleError, m.IsException():
				note(&b.faults, fmt.Sprint(m, " at ", m.URL, ":", m.Line))
			}
		}
	})
	listeners.Go(func() {
		for sent, err := range requests {
			if err == nil && !strings.HasPrefix(sent.Request.URL, "data:") {
				note(&b.requests, sent.Request.URL)
			}
		}
	})
	listeners.Go(func() {
		for dialog, err := range dialogs {
			if err == nil {
				note(&b.faults, "a dialog: "+dialog.Message)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		cancel()
		listeners.Wait()
		for _, fault := range b.faults {
			if !slices.ContainsFunc(b.excused, func(excuse string) bool { return strings.Contains(fault, excuse) }) {
				t.Error(fault)
			}
		}
		if len(b.requests) == 0 {
			t.Error("not even the page's own request was seen")
		}
		for _, url := range b.requests {
			if !strings.HasPrefix(url, site) {
				t.Error("a request for", url)
			}
		}
	})
	b.do(before...)
	b.load(chromedp.Navigate(url))
	return b
}

func (b *tab) load(step chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	var err error
	testtool.Eventually(b.t, "a steady network", func() bool {
		err = chromedp.Do(b.ctx, step)
		return err == nil || !strings.Contains(err.Error(), dropped)
	})
	must(b.t, err)
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, steps...))
}

// eval gives the value of an expression as text. $ and $$ find elements.
func (b *tab) eval(expression string) string {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](`(async () => {
		const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)];
		return String(await (`+expression+`));
	})()`, chromedp.EvalAwaitPromise))
	must(b.t, err)
	return value
}

// await waits for an expression to have a value.
func (b *tab) await(expression string, want any) {
	b.t.Helper()
	var got string
	defer func() {
		if got != fmt.Sprint(want) {
			b.t.Logf("it is %q", got)
		}
	}()
	testtool.Eventually(b.t, fmt.Sprintf("%s to be %v", expression, want), func() bool {
		if b.broken.Swap(false) {
			b.load(chromedp.Reload())
		}
		got = b.eval(expression)
		return got == fmt.Sprint(want)
	})
}

// reads waits for an element to be visible with this text.
func (b *tab) reads(selector string, want any) {
	b.t.Helper()
	b.await(fmt.Sprintf(`$(%q)?.checkVisibility() && $(%[1]q).textContent`, selector), want)
}

func (b *tab) showsRound(n int) { b.t.Helper(); b.await(`$("#run").dataset.round`, n) }

// point returns the pixel of the window at a fraction of an element's box.
func (b *tab) point(selector string, across, down float64) (x, y float64) {
	b.t.Helper()
	b.await(fmt.Sprintf(`$(%q)?.checkVisibility()`, selector), true)
	_, err := fmt.Sscan(b.eval(fmt.Sprintf(`(e => {
		e.scrollIntoView({block: "nearest"});
		const box = e.getBoundingClientRect();
		return (box.x + %g * box.width) + " " + (box.y + %g * box.height);
	})($(%q))`, across, down, selector)), &x, &y)
	must(b.t, err)
	return x, y
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(b.point(selector, 0.5, 0.5)))
}

// middle is where the map has the middle of the field, which the scale bar lifts.
func (b *tab) middle() (x, y float64) {
	b.t.Helper()
	x, y = b.point("#map", 0.5, 0.5)
	return x, y - 10
}

func (b *tab) press(selector, keys string) {
	b.t.Helper()
	b.eval(fmt.Sprintf(`$(%q).focus()`, selector))
	b.do(chromedp.KeyEvent(keys))
}
