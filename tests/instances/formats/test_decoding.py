import pytest

from tests.instances.orders import refused


def table(families):
    return "release,volume,family\n" + "".join(f"0,5,{family}\n" for family in families)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_guess(load, notices, encoding):
    families = ("Crème", "樹脂", "أحمر", "👩\u200d🔬")
    assert load(table(families).encode(encoding)).families == families
    assert len(notices) == 1


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("title", ["订单表", "一月", "Заказы", "طلبات", "ใบสั่ง", "🧪", "Ā"])
def test_unicode_without_a_mark_can_start_in_any_script(load, encoding, title):
    text = f"{title * 200}\n{table([title])}"
    assert load(text.encode(encoding)).families == (title,)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Crème Süß"),
        ("cp1252", "Añil Marrón"),
        ("cp1252", "Blå Grøn"),
        ("cp1254", "K\u0131rm\u0131z\u0131 Yeşil"),
        ("cp1254", "Yağ Süß"),
        ("cp1250", "Żółty Błękitny"),
        ("cp1250", "Červená Žlutá"),
        ("cp1251", "Красный Синий"),
        ("cp932", "ポリマー 樹脂"),
        ("gb18030", "红色 蓝色"),
        ("cp874", "สีแดง สีน้ำเงิน"),
        ("cp949", "빨강 파랑"),
    ],
)
def test_a_code_page_is_guessed_and_reported(load, notices, encoding, names):
    families = tuple(names.split())
    assert load(table(families).encode(encoding)).families == families
    assert f"{encoding} was assumed, in which line 2 reads '0,5,{families[0]}'" in notices[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (table(["Crème"]).encode() + "0,5,Crème\n".encode("cp1252"), "line 3 is not valid UTF-8"),
        (table(["a"]).encode("utf-8-sig") + b"0,5,\xe8\n", "line 3 is not valid UTF-8"),
        (table(["a"]).encode("utf-16")[:-1], "line 2 is not valid UTF-16"),
        (b"\x89PNG\r\n\x1a\n\0\0", "line 1 is not valid UTF-8"),
        (b"PK\x03\x04...", "this is a workbook or an archive"),
        (b"\xef\xbb\xbf \n", "the file is empty"),
    ],
)
def test_mixed_damaged_and_binary_files_are_refused(load, data, message):
    with refused(message):
        load(data)
