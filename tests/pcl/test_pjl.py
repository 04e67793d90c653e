import pytest

from pclprint.pcl import pjl


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("score.mpg", "score.mpg"),
        ("Prélude à l'après-midi", "Prelude a l'apres-midi"),
        ('a"\r\n@PJL DEFAULT COPIES=99', "a___@PJL DEFAULT COPIES=99"),
        ("\x1b%-12345X", "_%-12345X"),
        ("\uff02", "_"),
        ("楽譜", "__"),
        ("  ", "untitled"),
        ("x" * 200, "x" * 80),
    ],
)
def test_names_are_cleaned(text, name):
    assert pjl.clean_name(text) == name


def test_a_job_is_framed():
    assert pjl.job_header("é", "USTATUS PAGE=ON").split(b"\r\n") == [
        b"\x1b%-12345X@PJL",
        b'@PJL JOB NAME="e"',
        b"@PJL USTATUS PAGE=ON",
        b"@PJL SET RESOLUTION=300",
        b"@PJL ENTER LANGUAGE=PCL",
        b"",
    ]
    assert pjl.job_footer("é") == b'\x1b%-12345X@PJL\r\n@PJL EOJ NAME="e"\r\n\x1b%-12345X'
