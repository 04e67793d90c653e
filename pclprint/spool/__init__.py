"""The spooler: a store of jobs, a hot folder that feeds it, and a worker for each device that empties it.

The *spool* is a folder (`folders`) with a SQLite file in it (`database`). `store` keeps jobs as rows, and changes a
job's state only as the table in `states` allows. `queue` is what commands and servers use, from any process. The
*roster* (`printers`) is the configured printers with their state. A job is *stranded* when its printer has left the
roster.

`daemon` owns a spool and runs the threads:

- `hotfolder` finds complete files, and `intake` turns each into a job exactly once.
- A `worker` gives each job a `run`: `converter` makes its PCL in another process, and the transport sends it, while
  `preparer` has the next job converted. An `attempt` is stored before the first byte goes, so that `recovery` can
  tell what came out. `crew` keeps the workers in step with the configuration.
- The housekeeper notices what other processes wrote, releases timed `holds`, and has `archive` put finished jobs away.
"""
