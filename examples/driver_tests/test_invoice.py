import socket

from invoice import invoice

import pclprint

ITEMS = [("Rosin", 12.5), ("Étude book", 29.5)]


def test_the_total_stands_under_the_prices():
    (page,) = pclprint.render(invoice(ITEMS))  # raises PclError for a fault
    assert page.info["text"].splitlines()[-1] == "Total 42.00"
    words = {word.text: word for word in page.info["words"]}
    assert words["42.00"].x == words["12.50"].x


def test_every_page_has_the_letterhead():
    pages = pclprint.render(invoice(ITEMS * 40))
    assert [page.info["text"].split()[0] for page in pages] == ["INVOICE", "INVOICE"]


def test_it_looks_as_it_did(golden_pages):
    golden_pages(invoice(ITEMS), tolerance=0.05)


def test_it_prints_over_the_network(pcl_printer):
    with socket.create_connection(pcl_printer.address) as connection:
        connection.sendall(invoice(ITEMS))
    (job,) = pcl_printer.wait_for_jobs(1)
    assert (len(job.pages), job.problems) == (1, [])
