package api

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"saraband/internal/input"
)

const (
	// patience bounds a request, the upload of a large field included.
	patience = 2 * time.Minute
	// A follower asks at most once a glance, and once a retry of a server that is away.
	glance = 100 * time.Millisecond
	retry  = 500 * time.Millisecond
)

// ErrUnreachable is wrapped by errors that a server's return would mend.
var ErrUnreachable = errors.New("cannot reach the server")

// Client calls one server. It is safe for concurrent use.
type Client struct {
	url, token string
	http       *http.Client
}

// NewClient returns a client for the server at address: https://HOST:PORT, or
// http:// for an insecure one. A nil trust means the system's authorities.
func NewClient(address, token string, trust *tls.Config) (*Client, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		// The address is not quoted, since it may hold a password.
		return nil, input.Errorf("--server: write the address as https://HOST:PORT")
	}
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.TLSClientConfig = trust
	return &Client{url: strings.TrimRight(address, "/"), token: token, http: &http.Client{
		Transport:     transport,
		Timeout:       patience,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// URL returns the server's address.
func (c *Client) URL() string { return c.url }

// Close drops the connections that are kept for further calls.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Ready returns nil if the server could carry out a run. It needs no token.
func (c *Client) Ready(ctx context.Context) error {
	_, err := call[struct{}](ctx, c, http.MethodGet, "/readyz", nil)
	return err
}

// Status lists the runs and the nodes.
func (c *Client) Status(ctx context.Context) (*Status, error) {
	return call[Status](ctx, c, http.MethodGet, Prefix+"/status", nil)
}

// Submit queues a run.
func (c *Client) Submit(ctx context.Context, s Submission) (*Run, error) {
	return send[Run](ctx, c, Prefix+"/runs", s)
}

// Check calls the nodes of a run, and changes nothing.
func (c *Client) Check(ctx context.Context, s Submission) (*Check, error) {
	return send[Check](ctx, c, Prefix+"/check", s)
}

// Stop asks for the end of a run, which may take a moment to come. ref is an
// id, a name, the start of an id, [Current] or "latest".
func (c *Client) Stop(ctx context.Context, ref string) (*Run, error) {
	return call[Run](ctx, c, http.MethodPost, runPath(ref)+"/stop", []byte("{}"))
}

// Resume queues a stopped or failed run again, to go on from its last round.
func (c *Client) Resume(ctx context.Context, ref string) (*Run, error) {
	return call[Run](ctx, c, http.MethodPost, runPath(ref)+"/resume", []byte("{}"))
}

// Follow shows watch a run, and then its changes until it is over; changes in
// quick succession come as one. It outwaits a server that is away, and tells
// away of each such time once.
func (c *Client) Follow(ctx context.Context, run *Run, watch func(*Run), away func(error)) (*Run, error) {
	watch(run)
	for wasAway := false; !run.State.Over(); {
		pause := time.After(glance)
		next, err := call[Run](ctx, c, http.MethodGet, runPath(string(run.ID))+"?after="+url.QueryEscape(run.Revision), nil)
		switch {
		case err == nil:
			run, wasAway = next, false
			if watch(run); run.State.Over() {
				return run, nil
			}
		case !errors.Is(err, ErrUnreachable):
			return run, err
		default:
			if !wasAway {
				away(err)
			}
			pause, wasAway = time.After(retry), true
		}
		select {
		case <-pause:
		case <-ctx.Done():
			return run, context.Cause(ctx)
		}
	}
	return run, nil
}

// runPath escapes dots too, or a run named ".." would be another path.
func runPath(ref string) string {
	return Prefix + "/runs/" + strings.ReplaceAll(url.PathEscape(ref), ".", "%2E")
}

func send[T any](ctx context.Context, c *Client, path string, s Submission) (*T, error) {
	body, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	return call[T](ctx, c, http.MethodPost, path, body)
}

func call[T any](ctx context.Context, c *Client, method, path string, body []byte) (*T, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.url+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	if response.StatusCode >= http.StatusMultipleChoices {
		return nil, c.refusal(response, data)
	}
	answer := new(T)
	if err := json.Unmarshal(data, answer); err != nil {
		return nil, fmt.Errorf("%s does not answer as a Saraband server does: %w; check --server", c.url, err)
	}
	return answer, nil
}

// explain words a request's failure to get an answer.
func (c *Client) explain(ctx context.Context, err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case untrusted:
		return input.Errorf("cannot trust %s: %w; give its testbed's CA with --ca, and use a name that its certificate has", c.url, err)
	case errors.Is(err, http.ErrSchemeMismatch):
		return input.Errorf("%s does not use TLS; write http:// if it was started with --insecure", c.url)
	}
	return fmt.Errorf("%w at %s: %w", ErrUnreachable, c.url, err)
}

func (c *Client) refusal(response *http.Response, body []byte) error {
	refusal := &Error{Status: response.StatusCode}
	if json.Unmarshal(body, refusal) != nil || refusal.Message == "" {
		refusal.Message = fmt.Sprintf("%s answers %s; check --server, and whether it needs https://", c.url, response.Status)
	}
	switch refusal.Status {
	case http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return fmt.Errorf("%w at %s: %w", ErrUnreachable, c.url, refusal)
	case http.StatusTooManyRequests, http.StatusInternalServerError:
		return refusal
	}
	return input.Errorf("%w", refusal)
}
