"""The spooler: a store of jobs, a hot folder that feeds it, and a worker for each printer that empties it."""
