"""Workbooks and folders of tables, for tests of the readers."""

import io

from openpyxl import Workbook

FACTORY = {
    "operations": """product,step,machine,setup (min),time per piece (min),lag (min),family,after
Gate,10,Saws,10,2,,steel,
Gate,20,Lathe,5,3,30,steel,
Gate,30,Paint,0,1,,red,10|20
Post,10,Saw A|Lathe,15,4,,wood,
""",
    "jobs": """job,product,quantity,release,due date,weight,after
W1,Gate,10,2027-01-04,2027-01-05,2,
W2,Post,5,2027-01-05 08:00,2027-01-05 14:00,,
W3,post,1,,,,W1;W2
""",
    "machines": "machine,group,count\nSaw A,Saws,\nSaw B,Saws,\nLathe,,2\nPaint,,1\n",
    "changeovers": """machine,from,to,duration (h)
Saws,steel,wood,0.5
Saw B,steel,wood,1
,,red,0.25
""",
    "shifts": "machine,days,start,end\n,Mon-Fri,06:00,14:00\nPaint,Sat,22:00,06:00\n",
    "downtime": """machine,start,end
Saw A,2027-01-04 08:00,2027-01-04 09:30
,2027-01-06,2027-01-06
""",
}


def workbook(**sheets):
    book, output = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


def folder(write, **tables):
    """The factory, with these tables in place of its own. None leaves one out."""
    given = {name: text for name, text in (FACTORY | tables).items() if text is not None}
    paths = [write(text, f"plant/{name}.csv") for name, text in given.items()]
    return paths[0].parent


def content(shop):
    return shop.to_jobs(), shop.details(), shop.steps, shop.unit, shop.start, shop.problem
