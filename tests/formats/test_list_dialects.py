"""The same parts, as different people and tools would save them."""

from fractions import Fraction as F

import pytest

from packviz.formats.lists import preview
from packviz.formats.options import ProblemOptions

PANELS = [("Side", (720, 560), 2), ("Shelf", (F("412.5"), 300), 5)]
BOXES = [("Crate", (120, 80, 95), 2, F("42.5")), ("Carton", (60, 40, 35), 5, 8)]


def rows(view):
    return [(item.name, item.size, item.count) for item in view.items]


@pytest.mark.parametrize(
    "header",
    [
        "Name;Length;Width;Qty",
        "PART NAME;LENGTH (MM);WIDTH (MM);QUANTITY",
        "label;l;w;q",
        "partName;cutLength;cutWidth;numberOfParts",
        "Description;Length in mm;Width in mm;No. of pieces",
        "Item;Finished Length;Finished Width;Pcs",
        "Part;W;H;Count",
        "Name;X;Y;Qty.",
        "Panel;Len.;Wid.;Qty Req'd",
        "Name;Size X;Size Y;Amount",
        "Bezeichnung;Länge;Breite;Anzahl",
        "Teil;Fertiglänge [mm];Fertigbreite [mm];Stück",
        "Bauteil;Laenge;Breite;Menge",
        "Name;L;B;Stk.",
        "Désignation;Longueur;Largeur;Qté",
        "Pièce;Long.;Larg.;Nombre",
        "Nom de la pièce;Longueur de coupe;Largeur de coupe;Nombre de pièces",
        "Nombre;Largo;Ancho;Cantidad",
        "Descripción;Longitud (mm);Anchura (mm);Uds.",
        "Наименование;Длина, мм;Ширина, мм;Кол-во, шт.",
        "Деталь;Длина;Ширина;Количество",
        "名称;长度;宽度;数量",
        "部件名称;开料长(mm);开料宽(mm);数量(片)",
        "板件名稱;長（毫米）;寬（毫米）;數量",
        "Name 名称;Length 长;Width 宽;Qty 数量",
        "Descrizione;Lunghezza;Larghezza;Quantità",
        "Nazwa;Długość;Szerokość;Ilość",
        "Naam;Lengte;Breedte;Aantal",
        "# name;length;width;qty",
    ],
)
def test_headers(header):
    view = preview(f"{header}\nSide;720;560;2\nShelf;412,5;300;5\n")
    assert (rows(view), view.questions) == (PANELS, ())


@pytest.mark.parametrize(
    "text",
    [
        "Name,Length,Width,Qty\rSide,720,560,2\rShelf,412.5,300,5",
        'Name,Length,Width,Qty\r\nSide,720,560,2\r\nShelf,"412,5",300,5\r\n',
        "sep=|\nName|Length|Width|Qty\nSide|720|560|2\nShelf|412.5|300|5",
        "| Name | Length | Width | Qty |\n|---|---:|---:|---|\n| Side | 720 | 560 | 2 |\n| Shelf | 412.5 | 300 | 5 |",
        "Name   Length   Width  Qty\nSide   720 mm   560 mm  2\nShelf  412.5 mm  300 mm  5",
        "Name Length Width Qty\nSide 720 560 2\nShelf 412.5 300 5",
        "Kitchen, 2 March\n\n\n\tName\tLength\tWidth\tQty\n\n\tSide\t720\t560\t2\n\t\t\t\n\tShelf\t412.5\t300\t5\n",
        "Name,Length,Width,Qty\nSide,720,560,2\nShelf,412.5,300,5\nTotal,1132.5,860,7\n",
        "Name,Length,Width,Qty\nSide,720,560,2\n# Top,1,1,1\nName,Length,Width,Qty\nShelf,412.5,300,5\n,,,7",
        "Name,Length,Width,Qty\n,mm,mm,pcs\nSide,720,560,2\nShelf,412.5,300,5",
        "Name,Size (mm),,Qty\n,Length,Width,\nSide,720,560,2\nShelf,412.5,300,5",
        "Name,Size,Qty\nSide,720x560,2x\nShelf,412.5 × 300 mm,5 pcs",
        "Name;Maße;Anzahl\nSide;720*560*18;2\nShelf;412,5*300*18;5",
        "Name,T x L x W,Qty\nSide,18x720x560,2\nShelf,18x412.5x300,5",
        "No.,Name,Length,Width,Qty,Area (m2),Price\n1,Side,720,560,2.0,0.4,$3\n2,Shelf,412.5,300,5.00,0.1,$1",
        "Name,Final length,Final width,Cut length,Cut width,Qty\nSide,718,558,720,560,2\nShelf,410,298,412.5,300,5",
        "Name,Length,Width,Qty\nSide,７２０,５６０,２\nShelf,４１２．５,３００,５",
        "Name，Length，Width，Qty\nSide，720，560，2\nShelf，412.5，300，5",
        '"Name,Length,Width,Qty"\n"Side,720,560,2"\n"Shelf,412.5,300,5"',
        '"Name", "Length", "Width", "Qty", "Notes"\n"Side", 720, 560, 2, "a\nb"\n"Shelf", 412.5, 300, 5, ""',
        "Name,Length,Width,Qty,Notes\nSide,720,560,2,sand, then oil\nShelf,412.5,300,5,",
        "Name,Length,Width,Qty\nSide,720,560,2\n,0,0,0\nSpare,100,100,0\nShelf,412.5,300,5\nHinge,,,4\nRod,900,-,1",
        "Name,Length,Width,Qty,Include\nSide,720,560,2,x\nTop,9,9,1,\nShelf,412.5,300,5,x",
        "Name,Length,Width,Height,Qty,Material\nSide,720,560,18,2,MDF\nShelf,412.5,300,18,5,mdf",
        "Name,Length,Width,Qty\nSide,72 cm,0.56 m,2\nShelf,412.5 mm,30 cm,5",
        "Side\t720\t560\t2\nShelf\t412.5\t300\t5\nSpare\t90\t90\t0",
        "Name,Length,x,Width,Qty\nSide,720,x,560,2\nShelf,412.5,x,300,5",
        "Name,Length,Width,Qty,a,b,c,d,e,f,g,i,j\nSide,720,560,2,long,wide,,,,,,,z\nShelf,412.5,300,5",
        "Name,Length,Width,Qty\nSide,720,560,2\nShelf,412.5,300,5\n,1132.5,860,7\n",
        "No.,Name,Length,Width,Qty\n1,Side,720,560,2\n1,Shelf,412.5,300,5\n2,Spare,9,9,0",
        "CTN No.,Name,Length (with grain),Width (across grain),Qty\n1,Side,720,560,2\n3,Shelf,412.5,300,5",
        "Name,Length,Width,Qty,Use\nSide,720,560,2,1.0\nShelf,412.5,300,5,1.0\nTop,5,5,1,0.0",
        "Side 720x560 x2\nShelf 412.5 x 300 x5",
        "N°,Deel,Length,Width,Qty,Name\nA,q,720,560,2,Side\nB,q,412.5,300,5,Shelf",
        "Osa,Length,Width,Qty\nSide,720,560,2\nShelf,412.5,300,5",
        "Part number,Part name,Count,Dim1,Dim2,Dim3\n101,Side,2,720,560,18\n102,Shelf,5,412.5,300,18",
        "Side,720x560,2\nShelf,412.5x300,5",
        "Side 720 x 560 2\nShelf 412.5 x 300 5",
    ],
)
def test_layouts(text):
    view = preview(text, ProblemOptions(containers=("2440x1220",)))
    assert (rows(view), view.questions, view.dimension) == (PANELS, (), 2)


@pytest.mark.parametrize(
    "header",
    [
        "Description;Length (cm);Width (cm);Height (cm);Qty;Weight (kg)",
        "SKU;L_cm;W_cm;H_cm;Cartons;G.W. (kg)",
        "Product;Width/cm;Depth/cm;Height/cm;Number of boxes;Unit weight",
        "Cargo;lengthCm;widthCm;heightCm;quantity;weightKg",
        "Item;Carton L (cm);Carton W (cm);Carton H (cm);CTNS;Gross weight per carton",
        "Artikel;Länge cm;Breite cm;Höhe cm;Anzahl;Gewicht kg",
        "Article;Longueur (cm);Largeur (cm);Hauteur (cm);Quantité;Poids",
        "Article;L (cm);l (cm);H (cm);Qté;Poids",
        "Producto;Largo cm;Ancho cm;Alto cm;Bultos;Peso (kg)",
        "Груз;Длина, см;Ширина, см;Высота, см;Мест;Масса, кг",
        "货物名称;长(cm);宽(cm);高(cm);箱数;单件毛重(kg)",
        "name;x_cm;y_cm;z_cm;count;mass",
    ],
)
def test_cargo_headers(header):
    view = preview(f"{header}\nCrate;120;80;95;2;42,5\nCarton;60;40;35;5;8\n")
    assert [(item.name, item.size, item.count, item.weight) for item in view.items] == BOXES
    assert (view.unit, view.questions, view.found.rules.support) == ("cm", (), F(3, 4))


@pytest.mark.parametrize(
    "text",
    [
        "Name,L x W x H (cm),Qty,kg\nCrate,120x80x95,2,42.5\nCarton,60x40x35,5,8",
        "Name,H x L x W (cm),Qty,Weight\nCrate,95x120x80,2,42500 g\nCarton,35x60x40,5,8 kg",
        "品名,长*宽*高(cm),数量,总重量\nCrate,120*80*95,2,85\nCarton,60*40*35,5,40",
        "Name,Dimensions,Qty,Weight\nCrate,L120 x W80 x H95 cm,2,42.5\nCarton,60L x 40W x 35H cm,5,8",
        "Name,Size,Qty,Weight\nCrate,W120 x H95 x D80 cm,2,42.5\nCarton,60W x 35H x 40D cm,5,8",
        "All sizes in cm\nName,L,W,H,Qty,Weight,Total weight\nCrate,120,80,95,2,42.5,85\nCarton,60,40,35,5,8,40",
        "Name,L,W,H,Unit,Qty,Weight\nCrate,1.2,0.8,0.95,m,2,42.5\nCarton,60,40,35,cm,5,8",
        "Name,Meas. (cm),,,Qty,Weight\n,L,W,H,,\nCrate,120,80,95,2,42.5\nCarton,60,40,35,5,8",
        "Name,Dimensions (cm),,,Qty,Weight\nCrate,120,80,95,2,42.5\nCarton,60,40,35,5,8",
        "Name,L,W,H,Qty,Weight,Weight unit,Dim unit\nCrate,120,80,95,2,42500,g,cm\nCarton,60,40,35,5,8,kg,cm",
    ],
)
def test_cargo_layouts(text):
    view = preview(text)
    assert [(item.name, item.size, item.count, item.weight) for item in view.items] == BOXES
    assert (view.unit, view.questions) == ("cm", ())


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("utf-8-sig", "Name;Length;Width", "侧板"),
        ("utf-16", "Name;Length;Width", "侧板"),
        ("utf-16-le", "Name;Length;Width", "Tür"),
        ("utf-16-be", "名称;长;宽", "侧板"),
        ("utf-32", "Name;Length;Width", "Tür"),
        ("cp1252", "Name;Länge;Breite", "Rückwand groß"),
        ("cp1252", "Name;Length;Width", "Côté étagère"),
        ("cp1252", "Name;Length;Width", "Cajón pequeño"),
        ("cp1252", "Name;Length;Width", "Top ½ × 2"),
        ("cp1251", "Имя;Длина;Ширина", "Полка"),
        ("cp1251", "Name;Length;Width", "Боковина"),
        ("cp866", "Имя;Длина;Ширина", "Полка"),
        ("koi8_r", "Имя;Длина;Ширина", "Полка"),
        ("gbk", "名称;长;宽", "侧板"),
        ("gbk", "Name;Length;Width", "侧板"),
        ("gbk", "Name;Length;Width", "抽屉面板"),
        ("big5", "名稱;長度;寬度", "側板"),
        ("cp932", "名前;長さ;幅", "棚板"),
        ("cp949", "Name;Length;Width", "측판"),
        ("cp949", "품명;길이;폭", "선반"),
        ("cp1251", "Name;Length;Width", "Бічна стінка"),
        ("cp1253", "Name;Length;Width", "Ράφι πόρτα"),
        ("cp1254", "Name;Length;Width", "Çekmece kapağı"),
        ("cp1255", "Name;Length;Width", "דלת ארון"),
        ("cp1256", "Name;Length;Width", "باب الخزانة"),
        ("cp874", "ชื่อ;ยาว;กว้าง", "บานประตู"),
        ("big5", "Name;Length;Width", "側板"),
        ("mac_roman", "Name;Länge;Breite", "Tür"),
        ("cp850", "Name;Länge;Breite", "Tür"),
        ("cp1250", "Nazwa;Długość;Szerokość", "Półka"),
    ],
)
def test_encodings(saved, encoding, header, name):
    view = preview(saved(f"{header}\r\n{name};720;560\r\n".encode(encoding)))
    assert rows(view) == [(name, (720, 560), 1)]
    assert any("--encoding" in warning for warning in view.warnings) != encoding.startswith("utf")


def test_stray_bytes_and_terminal_colours_are_tolerated(saved):
    data = (
        "Name;Length;Width\nRückwand größer;720;560\n\x1b[32mT".encode()
        + b"\xfcr\x1b[0m\0;720;560\n"
        + b"Side;7;5\n" * 20
    )
    assert [item.name for item in preview(saved(data)).items][:2] == ["Rückwand größer", "Tür"]


def test_inches_with_unquoted_marks():
    view = preview('Part,Length,Width,Qty\nA,11 1/4",2\' 6",1\nB,~ 36",11½",2\nC,11-1/4",3/4",3\nD,24",12",4')
    assert [item.size for item in view.items] == [(F(45, 4), 30), (36, F(23, 2)), (F(45, 4), F(3, 4)), (24, 12)]
    assert view.unit == "in"


def test_a_stray_quote_does_not_swallow_rows():
    view = preview('Part,Length,Width\n"Side,720,560\nShelf,400,300\nTop 2",500,300\n')
    assert [item.size for item in view.items] == [(720, 560), (400, 300), (500, 300)]


@pytest.mark.parametrize(
    "name", ["=1+1", "<b>&", "侧板", "#1 shelf", "Total recall", "007", "none", "Length stop", "a, b"]
)
def test_names_stay_as_typed(name):
    assert rows(preview(f'Name,Length,Width\n"{name}",720,560\n')) == [(name, (720, 560), 1)]
