"""The queue on the network: IPP, the raw port, and the web page with its JSON.

`listeners` opens what `settings` asks for, and follows a configuration that is read again. A `port` is a listening
address, tried until it exists, and `connections` gives each client a thread, within the limits. On the HTTP port,
`http` reads whole requests, in the clear or by `tls`, and hands them to `app`. That asks `access` who the *caller* is,
and routes to `ipp` or to `api`. On the other port, `raw` takes one job for each connection.

Every way in ends at the `receiver`, which stores a document only when it is whole and of a known format. Whatever
reads a stranger's file, for that or for `previews`, runs in another process (`isolation`). A request that is turned
away raises one of the `refusals`, which each protocol words in its own way. `dnssd` advertises the printers, and
`closing` lets senders finish when the daemon stops.
"""
