/** Written by scripts/builtins.ts from PostgreSQL 19.0, by extension. Do not edit. */

export const TYPES: Record<string, string> = {
  citext: `
citext S`,
  cube: `
cube U`,
  hstore: `
ghstore U
hstore U`,
  intarray: `
intbig_gkey U
query_int U`,
  isn: `
ean13 U
isbn U
isbn13 U
ismn U
ismn13 U
issn U
issn13 U
upc U`,
  ltree: `
lquery U
ltree U
ltree_gist U
ltxtquery U`,
  pg_catalog: `
aclitem U
any P
anyarray P
anycompatible P
anycompatiblearray P
anycompatiblemultirange P
anycompatiblenonarray P
anycompatiblerange P
anyelement P
anyenum P
anymultirange P
anynonarray P
anyrange P
bit V
bool B!
box G
bpchar S
bytea U
char Z
cid U
cidr I
circle G
cstring P
date D
datemultirange R
daterange R
event_trigger P
fdw_handler P
float4 N
float8 N!
gtsvector U
index_am_handler P
inet I!
int2 N
int2vector A
int4 N
int4multirange R
int4range R
int8 N
int8multirange R
int8range R
internal P
interval T!
json U
jsonb U
jsonpath U
language_handler P
line G
lseg G
macaddr U
macaddr8 U
money N
name S
numeric N
nummultirange R
numrange R
oid N!
oid8 N
oidvector A
path G
pg_brin_bloom_summary Z
pg_brin_minmax_multi_summary Z
pg_ddl_command P
pg_dependencies Z
pg_lsn U
pg_mcv_list Z
pg_ndistinct Z
pg_node_tree Z
pg_snapshot U
point G
polygon G
record P
refcursor U
regclass N
regcollation N
regconfig N
regdatabase N
regdictionary N
regnamespace N
regoper N
regoperator N
regproc N
regprocedure N
regrole N
regtype N
table_am_handler P
text S!
tid U
time D
timestamp D
timestamptz D!
timetz D
trigger P
tsm_handler P
tsmultirange R
tsquery U
tsrange R
tstzmultirange R
tstzrange R
tsvector U
txid_snapshot U
unknown X
uuid U
varbit V!
varchar S
void P
xid U
xid8 U
xml U`,
  pg_trgm: `
gtrgm U`,
  seg: `
seg U`,
};

export const CASTS: Record<string, string> = {
  citext: `
bool citext afi
bpchar citext afi
citext bpchar abi
citext text ibi
citext varchar ibi
inet citext afi
text citext abi
varchar citext abi`,
  hstore: `
hstore json efi
hstore jsonb efi
text[] hstore efi`,
  isn: `
ean13 isbn efi
ean13 isbn13 efi
ean13 ismn efi
ean13 ismn13 efi
ean13 issn efi
ean13 issn13 efi
ean13 upc efi
isbn ean13 abi
isbn isbn13 abi
isbn13 ean13 abi
isbn13 isbn abi
ismn ean13 abi
ismn ismn13 abi
ismn13 ean13 abi
ismn13 ismn abi
issn ean13 abi
issn issn13 abi
issn13 ean13 abi
issn13 issn abi
upc ean13 abi`,
  pg_catalog: `
bit int4 efi
bit int8 efi
bit varbit ibi
bool bpchar afi
bool int4 efi
bool text afi
bool varchar afi
box circle efi
box lseg efi
box point efi
box polygon afi
bpchar char afi
bpchar name ifi
bpchar text ifi
bpchar varchar ifi
bpchar xml efs
bytea int2 efi
bytea int4 efi
bytea int8 efi
bytea uuid efi
char bpchar afi
char int4 efi
char text ifi
char varchar afi
cidr bpchar afi
cidr inet ibi
cidr text afi
cidr varchar afi
circle box efi
circle point efi
circle polygon efi
date timestamp ifi
date timestamptz ifs
daterange datemultirange efi
float4 float8 ifi
float4 int2 afi
float4 int4 afi
float4 int8 afi
float4 numeric afi
float8 float4 afi
float8 int2 afi
float8 int4 afi
float8 int8 afi
float8 numeric afi
inet bpchar afi
inet cidr afi
inet text afi
inet varchar afi
int2 bytea efi
int2 float4 ifi
int2 float8 ifi
int2 int4 ifi
int2 int8 ifi
int2 numeric ifi
int2 oid ifi
int2 oid8 ifi
int2 regclass ifi
int2 regcollation ifi
int2 regconfig ifi
int2 regdatabase ifi
int2 regdictionary ifi
int2 regnamespace ifi
int2 regoper ifi
int2 regoperator ifi
int2 regproc ifi
int2 regprocedure ifi
int2 regrole ifi
int2 regtype ifi
int4 bit efi
int4 bool efi
int4 bytea efi
int4 char efi
int4 float4 ifi
int4 float8 ifi
int4 int2 afi
int4 int8 ifi
int4 money afs
int4 numeric ifi
int4 oid ibi
int4 oid8 ifi
int4 regclass ibi
int4 regcollation ibi
int4 regconfig ibi
int4 regdatabase ibi
int4 regdictionary ibi
int4 regnamespace ibi
int4 regoper ibi
int4 regoperator ibi
int4 regproc ibi
int4 regprocedure ibi
int4 regrole ibi
int4 regtype ibi
int4range int4multirange efi
int8 bit efi
int8 bytea efi
int8 float4 ifi
int8 float8 ifi
int8 int2 afi
int8 int4 afi
int8 money afs
int8 numeric ifi
int8 oid ifi
int8 oid8 ibi
int8 regclass ifi
int8 regcollation ifi
int8 regconfig ifi
int8 regdatabase ifi
int8 regdictionary ifi
int8 regnamespace ifi
int8 regoper ifi
int8 regoperator ifi
int8 regproc ifi
int8 regprocedure ifi
int8 regrole ifi
int8 regtype ifi
int8range int8multirange efi
interval time afi
json jsonb aii
jsonb bool efi
jsonb float4 efi
jsonb float8 efi
jsonb int2 efi
jsonb int4 efi
jsonb int8 efi
jsonb json aii
jsonb numeric efi
lseg point efi
macaddr macaddr8 ifi
macaddr8 macaddr ifi
money numeric afs
name bpchar afi
name text ifi
name varchar afi
numeric float4 ifi
numeric float8 ifi
numeric int2 afi
numeric int4 afi
numeric int8 afi
numeric money afs
numrange nummultirange efi
oid int4 abi
oid int8 afi
oid oid8 afi
oid regclass ibi
oid regcollation ibi
oid regconfig ibi
oid regdatabase ibi
oid regdictionary ibi
oid regnamespace ibi
oid regoper ibi
oid regoperator ibi
oid regproc ibi
oid regprocedure ibi
oid regrole ibi
oid regtype ibi
oid8 int8 abi
path polygon afi
pg_dependencies bytea ibi
pg_dependencies text iii
pg_mcv_list bytea ibi
pg_mcv_list text iii
pg_ndistinct bytea ibi
pg_ndistinct text iii
pg_node_tree text ibi
point box afi
polygon box efi
polygon circle efi
polygon path afi
polygon point efi
regclass int4 abi
regclass int8 afi
regclass oid ibi
regcollation int4 abi
regcollation int8 afi
regcollation oid ibi
regconfig int4 abi
regconfig int8 afi
regconfig oid ibi
regdatabase int4 abi
regdatabase int8 afi
regdatabase oid ibi
regdictionary int4 abi
regdictionary int8 afi
regdictionary oid ibi
regnamespace int4 abi
regnamespace int8 afi
regnamespace oid ibi
regoper int4 abi
regoper int8 afi
regoper oid ibi
regoper regoperator ibi
regoperator int4 abi
regoperator int8 afi
regoperator oid ibi
regoperator regoper ibi
regproc int4 abi
regproc int8 afi
regproc oid ibi
regproc regprocedure ibi
regprocedure int4 abi
regprocedure int8 afi
regprocedure oid ibi
regprocedure regproc ibi
regrole int4 abi
regrole int8 afi
regrole oid ibi
regtype int4 abi
regtype int8 afi
regtype oid ibi
text bpchar ibi
text char afi
text name ifi
text regclass ifs
text varchar ibi
text xml efs
time interval ifi
time timetz ifs
timestamp date afi
timestamp time afi
timestamp timestamptz ifs
timestamptz date afs
timestamptz time afs
timestamptz timestamp afs
timestamptz timetz afs
timetz time afi
tsrange tsmultirange efi
tstzrange tstzmultirange efi
uuid bytea efi
varbit bit ibi
varchar bpchar ibi
varchar char afi
varchar name ifi
varchar regclass ifs
varchar text ibi
varchar xml efs
xid8 xid efi
xml bpchar abi
xml text abi
xml varchar abi`,
};

export const OPERATORS: Record<string, string> = {
  citext: `
!~ citext,citext>bool citext,text>bool
!~* citext,citext>bool citext,text>bool
!~~ citext,citext>bool citext,text>bool
!~~* citext,citext>bool citext,text>bool
< citext,citext>bool
<= citext,citext>bool
<> citext,citext>bool
= citext,citext>bool
> citext,citext>bool
>= citext,citext>bool
~ citext,citext>bool citext,text>bool
~* citext,citext>bool citext,text>bool
~<=~ citext,citext>bool
~<~ citext,citext>bool
~>=~ citext,citext>bool
~>~ citext,citext>bool
~~ citext,citext>bool citext,text>bool
~~* citext,citext>bool citext,text>bool`,
  cube: `
&& cube,cube>bool
-> cube,int4>float8
< cube,cube>bool
<#> cube,cube>float8
<-> cube,cube>float8
<= cube,cube>bool
<=> cube,cube>float8
<> cube,cube>bool
<@ cube,cube>bool
= cube,cube>bool
> cube,cube>bool
>= cube,cube>bool
@> cube,cube>bool
~> cube,int4>float8`,
  earthdistance: `
<@> point,point>float8`,
  hstore: `
#<# hstore,hstore>bool
#<=# hstore,hstore>bool
#= anyelement,hstore>anyelement/n
#># hstore,hstore>bool
#>=# hstore,hstore>bool
%# hstore>text[]
%% hstore>text[]
- hstore,text>hstore hstore,text[]>hstore hstore,hstore>hstore
-> hstore,text>text hstore,text[]>text[]
<> hstore,hstore>bool
<@ hstore,hstore>bool
= hstore,hstore>bool
? hstore,text>bool
?& hstore,text[]>bool
?| hstore,text[]>bool
@> hstore,hstore>bool
|| hstore,hstore>hstore`,
  intarray: `
# int4[]>int4 int4[],int4>int4
& int4[],int4[]>int4[]
&& int4[],int4[]>bool
+ int4[],int4>int4[] int4[],int4[]>int4[]
- int4[],int4>int4[] int4[],int4[]>int4[]
<@ int4[],int4[]>bool
@> int4[],int4[]>bool
@@ int4[],query_int>bool
| int4[],int4>int4[] int4[],int4[]>int4[]
~~ query_int,int4[]>bool`,
  isn: `
< ean13,ean13>bool ean13,isbn13>bool isbn13,ean13>bool ean13,ismn13>bool ismn13,ean13>bool ean13,issn13>bool issn13,ean13>bool ean13,isbn>bool isbn,ean13>bool ean13,ismn>bool ismn,ean13>bool ean13,issn>bool issn,ean13>bool ean13,upc>bool upc,ean13>bool isbn13,isbn13>bool isbn13,isbn>bool isbn,isbn13>bool isbn,isbn>bool ismn13,ismn13>bool ismn13,ismn>bool ismn,ismn13>bool ismn,ismn>bool issn13,issn13>bool issn13,issn>bool issn,issn13>bool issn,issn>bool upc,upc>bool
<= ean13,ean13>bool ean13,isbn13>bool isbn13,ean13>bool ean13,ismn13>bool ismn13,ean13>bool ean13,issn13>bool issn13,ean13>bool ean13,isbn>bool isbn,ean13>bool ean13,ismn>bool ismn,ean13>bool ean13,issn>bool issn,ean13>bool ean13,upc>bool upc,ean13>bool isbn13,isbn13>bool isbn13,isbn>bool isbn,isbn13>bool isbn,isbn>bool ismn13,ismn13>bool ismn13,ismn>bool ismn,ismn13>bool ismn,ismn>bool issn13,issn13>bool issn13,issn>bool issn,issn13>bool issn,issn>bool upc,upc>bool
<> ean13,ean13>bool ean13,isbn13>bool isbn13,ean13>bool ean13,ismn13>bool ismn13,ean13>bool ean13,issn13>bool issn13,ean13>bool ean13,isbn>bool isbn,ean13>bool ean13,ismn>bool ismn,ean13>bool ean13,issn>bool issn,ean13>bool ean13,upc>bool upc,ean13>bool isbn13,isbn13>bool isbn13,isbn>bool isbn,isbn13>bool isbn,isbn>bool ismn13,ismn13>bool ismn13,ismn>bool ismn,ismn13>bool ismn,ismn>bool issn13,issn13>bool issn13,issn>bool issn,issn13>bool issn,issn>bool upc,upc>bool
= ean13,ean13>bool isbn13,ean13>bool ean13,isbn13>bool ismn13,ean13>bool ean13,ismn13>bool issn13,ean13>bool ean13,issn13>bool isbn,ean13>bool ean13,isbn>bool ismn,ean13>bool ean13,ismn>bool issn,ean13>bool ean13,issn>bool upc,ean13>bool ean13,upc>bool isbn13,isbn13>bool isbn,isbn13>bool isbn13,isbn>bool isbn,isbn>bool ismn13,ismn13>bool ismn,ismn13>bool ismn13,ismn>bool ismn,ismn>bool issn13,issn13>bool issn,issn13>bool issn13,issn>bool issn,issn>bool upc,upc>bool
> ean13,ean13>bool isbn13,ean13>bool ean13,isbn13>bool ismn13,ean13>bool ean13,ismn13>bool issn13,ean13>bool ean13,issn13>bool isbn,ean13>bool ean13,isbn>bool ismn,ean13>bool ean13,ismn>bool issn,ean13>bool ean13,issn>bool upc,ean13>bool ean13,upc>bool isbn13,isbn13>bool isbn,isbn13>bool isbn13,isbn>bool isbn,isbn>bool ismn13,ismn13>bool ismn,ismn13>bool ismn13,ismn>bool ismn,ismn>bool issn13,issn13>bool issn,issn13>bool issn13,issn>bool issn,issn>bool upc,upc>bool
>= ean13,ean13>bool ean13,isbn13>bool isbn13,ean13>bool ean13,ismn13>bool ismn13,ean13>bool ean13,issn13>bool issn13,ean13>bool ean13,isbn>bool isbn,ean13>bool ean13,ismn>bool ismn,ean13>bool ean13,issn>bool issn,ean13>bool ean13,upc>bool upc,ean13>bool isbn13,isbn13>bool isbn13,isbn>bool isbn,isbn13>bool isbn,isbn>bool ismn13,ismn13>bool ismn13,ismn>bool ismn,ismn13>bool ismn,ismn>bool issn13,issn13>bool issn13,issn>bool issn,issn13>bool issn,issn>bool upc,upc>bool`,
  ltree: `
< ltree,ltree>bool
<= ltree,ltree>bool
<> ltree,ltree>bool
<@ ltree,ltree>bool ltree,ltree[]>bool ltree[],ltree>bool
= ltree,ltree>bool
> ltree,ltree>bool
>= ltree,ltree>bool
? lquery[],ltree>bool ltree,lquery[]>bool lquery[],ltree[]>bool ltree[],lquery[]>bool
?<@ ltree[],ltree>ltree
?@ ltree[],ltxtquery>ltree
?@> ltree[],ltree>ltree
?~ ltree[],lquery>ltree
@ ltxtquery,ltree>bool ltree,ltxtquery>bool ltxtquery,ltree[]>bool ltree[],ltxtquery>bool
@> ltree,ltree>bool ltree[],ltree>bool ltree,ltree[]>bool
^<@ ltree,ltree>bool ltree,ltree[]>bool ltree[],ltree>bool
^? lquery[],ltree>bool ltree,lquery[]>bool lquery[],ltree[]>bool ltree[],lquery[]>bool
^@ ltxtquery,ltree>bool ltree,ltxtquery>bool ltxtquery,ltree[]>bool ltree[],ltxtquery>bool
^@> ltree,ltree>bool ltree[],ltree>bool ltree,ltree[]>bool
^~ lquery,ltree>bool ltree,lquery>bool lquery,ltree[]>bool ltree[],lquery>bool
|| ltree,ltree>ltree ltree,text>ltree text,ltree>ltree
~ lquery,ltree>bool ltree,lquery>bool lquery,ltree[]>bool ltree[],lquery>bool`,
  pg_catalog: `
!! tsquery>tsquery
!~ name,text>bool text,text>bool bpchar,text>bool
!~* name,text>bool text,text>bool bpchar,text>bool
!~~ name,text>bool text,text>bool bpchar,text>bool bytea,bytea>bool
!~~* name,text>bool text,text>bool bpchar,text>bool
# path>int4 box,box>box polygon>int4 lseg,lseg>point line,line>point bit,bit>bit int2,int2>int2 int4,int4>int4 int8,int8>int8
## point,line>point point,lseg>point point,box>point lseg,box>point line,lseg>point lseg,lseg>point
#- jsonb,text[]>jsonb
#> jsonb,text[]>jsonb/* json,text[]>json/*
#>> jsonb,text[]>text/* json,text[]>text/*
% int8,int8>int8 int2,int2>int2 int4,int4>int4 numeric,numeric>numeric
& bit,bit>bit int2,int2>int2 int4,int4>int4 int8,int8>int8 inet,inet>inet macaddr,macaddr>macaddr macaddr8,macaddr8>macaddr8
&& polygon,polygon>bool box,box>bool circle,circle>bool anyarray,anyarray>bool anyrange,anymultirange>bool anymultirange,anyrange>bool anymultirange,anymultirange>bool inet,inet>bool tsquery,tsquery>tsquery anyrange,anyrange>bool
&< polygon,polygon>bool box,box>bool circle,circle>bool anyrange,anymultirange>bool anymultirange,anyrange>bool anymultirange,anymultirange>bool anyrange,anyrange>bool
&<| box,box>bool polygon,polygon>bool circle,circle>bool
&> polygon,polygon>bool box,box>bool circle,circle>bool anyrange,anymultirange>bool anyrange,anyrange>bool anymultirange,anyrange>bool anymultirange,anymultirange>bool
* int4,int4>int4 int2,int2>int2 int2,int4>int4 int4,int2>int4 float4,float4>float4 float8,float8>float8 int8,int8>int8 int8,int4>int8 int4,int8>int8 point,point>point path,point>path box,point>box int8,int2>int8 int2,int8>int8 money,float4>money float4,money>money money,float8>money money,int4>money money,int2>money float8,money>money int4,money>money int2,money>money float4,float8>float8 float8,float4>float8 circle,point>circle interval,float8>interval float8,interval>interval numeric,numeric>numeric money,int8>money int8,money>money anyrange,anyrange>anyrange anymultirange,anymultirange>anymultirange
*< record,record>bool
*<= record,record>bool
*<> record,record>bool
*= record,record>bool
*> record,record>bool
*>= record,record>bool
+ int2,int2>int2 int4,int4>int4 int2,int4>int4 int4,int2>int4 float4,float4>float4 float8,float8>float8 int8,int8>int8 int8,int4>int8 int4,int8>int8 point,point>point path,path>path path,point>path box,point>box int8,int2>int8 int2,int8>int8 money,money>money aclitem[],aclitem>aclitem[] date,interval>timestamp date,int4>date float4,float8>float8 float8,float4>float8 timestamptz,interval>timestamptz/s interval,interval>interval date,time>timestamp date,timetz>timestamptz time,date>timestamp timetz,date>timestamptz circle,point>circle numeric,numeric>numeric time,interval>time timetz,interval>timetz interval,time>time int8>int8 int2>int2 int4>int4 float4>float4 float8>float8 numeric>numeric timestamp,interval>timestamp interval,date>timestamp interval,timetz>timetz interval,timestamp>timestamp interval,timestamptz>timestamptz/s int4,date>date inet,int8>inet int8,inet>inet anyrange,anyrange>anyrange anymultirange,anymultirange>anymultirange pg_lsn,numeric>pg_lsn numeric,pg_lsn>pg_lsn
- int8>int8 int2,int2>int2 int4,int4>int4 int2,int4>int4 int4,int2>int4 int4>int4 int2>int2 float4>float4 float8>float8 float4,float4>float4 float8,float8>float8 int8,int8>int8 int8,int4>int8 int4,int8>int8 point,point>point path,point>path box,point>box int8,int2>int8 int2,int8>int8 money,money>money aclitem[],aclitem>aclitem[] date,interval>timestamp date,date>int4 date,int4>date float4,float8>float8 float8,float4>float8 timestamptz,timestamptz>interval timestamptz,interval>timestamptz/s interval>interval interval,interval>interval time,time>interval circle,point>circle numeric>numeric numeric,numeric>numeric time,interval>time timetz,interval>timetz timestamp,timestamp>interval timestamp,interval>timestamp inet,int8>inet inet,inet>int8 pg_lsn,pg_lsn>numeric jsonb,text>jsonb jsonb,int4>jsonb jsonb,text[]>jsonb/* anyrange,anyrange>anyrange anymultirange,anymultirange>anymultirange pg_lsn,numeric>pg_lsn
-> jsonb,text>jsonb jsonb,int4>jsonb json,text>json json,int4>json
->> jsonb,text>text jsonb,int4>text json,text>text json,int4>text
-|- anyrange,anyrange>bool anyrange,anymultirange>bool anymultirange,anyrange>bool anymultirange,anymultirange>bool
/ int2,int2>int2 int4,int4>int4 int2,int4>int4 int4,int2>int4 float4,float4>float4 float8,float8>float8 int8,int8>int8 int8,int4>int8 int4,int8>int8 point,point>point path,point>path box,point>box int8,int2>int8 int2,int8>int8 money,float4>money money,float8>money money,int4>money money,int2>money float4,float8>float8 float8,float4>float8 circle,point>circle interval,float8>interval numeric,numeric>numeric money,int8>money money,money>float8
< int4,int8>bool bool,bool>bool int2,int2>bool int4,int4>bool name,text>bool text,name>bool int8,int8>bool int8,int4>bool box,box>bool int2,int4>bool int4,int2>bool oid,oid>bool float4,float4>bool char,char>bool oidvector,oidvector>bool name,name>bool text,text>bool float8,float8>bool path,path>bool money,money>bool bpchar,bpchar>bool anyarray,anyarray>bool date,date>bool time,time>bool float4,float8>bool float8,float4>bool inet,inet>bool macaddr,macaddr>bool timestamptz,timestamptz>bool interval,interval>bool circle,circle>bool timetz,timetz>bool lseg,lseg>bool numeric,numeric>bool bit,bit>bool varbit,varbit>bool int2,int8>bool int8,int2>bool bytea,bytea>bool timestamp,timestamp>bool date,timestamp>bool date,timestamptz>bool/s timestamp,date>bool timestamptz,date>bool/s timestamp,timestamptz>bool/s timestamptz,timestamp>bool/s tid,tid>bool anymultirange,anymultirange>bool uuid,uuid>bool record,record>bool pg_lsn,pg_lsn>bool jsonb,jsonb>bool macaddr8,macaddr8>bool anyenum,anyenum>bool tsvector,tsvector>bool tsquery,tsquery>bool anyrange,anyrange>bool xid8,xid8>bool oid8,oid8>bool
<-> point,point>float8 box,point>float8 point,line>float8 point,lseg>float8 point,box>float8 lseg,line>float8 lseg,box>float8 point,path>float8 box,box>float8 path,path>float8 line,line>float8 lseg,lseg>float8 polygon,polygon>float8 line,point>float8 lseg,point>float8 line,lseg>float8 box,lseg>float8 path,point>float8 polygon,circle>float8 circle,circle>float8 point,circle>float8 circle,polygon>float8 point,polygon>float8 polygon,point>float8 circle,point>float8 tsquery,tsquery>tsquery
<< polygon,polygon>bool box,box>bool point,point>bool inet,inet>bool circle,circle>bool bit,int4>bit int2,int4>int2 int4,int4>int4 int8,int4>int8 anyrange,anyrange>bool anyrange,anymultirange>bool anymultirange,anyrange>bool anymultirange,anymultirange>bool
<<= inet,inet>bool
<<| circle,circle>bool box,box>bool polygon,polygon>bool point,point>bool
<= int4,int8>bool name,text>bool text,name>bool int8,int8>bool int8,int4>bool box,box>bool int2,int2>bool int4,int4>bool int2,int4>bool int4,int2>bool oid,oid>bool float4,float4>bool char,char>bool oidvector,oidvector>bool name,name>bool text,text>bool float8,float8>bool path,path>bool money,money>bool bpchar,bpchar>bool anyarray,anyarray>bool date,date>bool time,time>bool float4,float8>bool float8,float4>bool inet,inet>bool macaddr,macaddr>bool timestamptz,timestamptz>bool interval,interval>bool circle,circle>bool timetz,timetz>bool lseg,lseg>bool bool,bool>bool numeric,numeric>bool bit,bit>bool varbit,varbit>bool int2,int8>bool int8,int2>bool bytea,bytea>bool timestamp,timestamp>bool date,timestamp>bool date,timestamptz>bool/s timestamp,date>bool timestamptz,date>bool/s timestamp,timestamptz>bool/s timestamptz,timestamp>bool/s tid,tid>bool anymultirange,anymultirange>bool uuid,uuid>bool record,record>bool pg_lsn,pg_lsn>bool jsonb,jsonb>bool macaddr8,macaddr8>bool anyenum,anyenum>bool tsvector,tsvector>bool tsquery,tsquery>bool anyrange,anyrange>bool xid8,xid8>bool oid8,oid8>bool
<> int4,int8>bool bool,bool>bool name,text>bool text,name>bool tid,tid>bool int8,int8>bool int8,int4>bool int4,int4>bool int2,int2>bool text,text>bool int2,int4>bool int4,int2>bool oid,oid>bool float4,float4>bool char,char>bool name,name>bool oidvector,oidvector>bool float8,float8>bool point,point>bool money,money>bool bpchar,bpchar>bool anyarray,anyarray>bool date,date>bool time,time>bool float4,float8>bool float8,float4>bool inet,inet>bool macaddr,macaddr>bool timestamptz,timestamptz>bool interval,interval>bool circle,circle>bool timetz,timetz>bool lseg,lseg>bool numeric,numeric>bool bit,bit>bool varbit,varbit>bool int2,int8>bool int8,int2>bool bytea,bytea>bool timestamp,timestamp>bool date,timestamp>bool date,timestamptz>bool/s timestamp,date>bool timestamptz,date>bool/s timestamp,timestamptz>bool/s timestamptz,timestamp>bool/s anymultirange,anymultirange>bool uuid,uuid>bool record,record>bool pg_lsn,pg_lsn>bool jsonb,jsonb>bool xid,xid>bool xid,int4>bool macaddr8,macaddr8>bool anyenum,anyenum>bool tsvector,tsvector>bool tsquery,tsquery>bool anyrange,anyrange>bool xid8,xid8>bool oid8,oid8>bool
<@ polygon,polygon>bool box,box>bool point,box>bool point,path>bool point,polygon>bool point,circle>bool circle,circle>bool point,line>bool point,lseg>bool lseg,line>bool lseg,box>bool anyarray,anyarray>bool anyelement,anymultirange>bool anyrange,anymultirange>bool anymultirange,anymultirange>bool jsonb,jsonb>bool tsquery,tsquery>bool anyelement,anyrange>bool anyrange,anyrange>bool anymultirange,anyrange>bool
<^ point,point>bool box,box>bool
= int4,int8>bool bool,bool>bool char,char>bool name,name>bool int2,int2>bool int4,int4>bool text,text>bool name,text>bool text,name>bool xid,xid>bool xid,int4>bool cid,cid>bool tid,tid>bool int8,int8>bool int8,int4>bool box,box>bool int2,int4>bool int4,int2>bool oid,oid>bool float4,float4>bool oidvector,oidvector>bool float8,float8>bool path,path>bool money,money>bool aclitem,aclitem>bool bpchar,bpchar>bool anyarray,anyarray>bool date,date>bool time,time>bool float4,float8>bool float8,float4>bool inet,inet>bool macaddr,macaddr>bool timestamptz,timestamptz>bool interval,interval>bool circle,circle>bool lseg,lseg>bool timetz,timetz>bool line,line>bool numeric,numeric>bool bit,bit>bool varbit,varbit>bool int2,int8>bool int8,int2>bool bytea,bytea>bool timestamp,timestamp>bool date,timestamp>bool date,timestamptz>bool/s timestamp,date>bool timestamptz,date>bool/s timestamp,timestamptz>bool/s timestamptz,timestamp>bool/s anymultirange,anymultirange>bool uuid,uuid>bool record,record>bool pg_lsn,pg_lsn>bool jsonb,jsonb>bool macaddr8,macaddr8>bool anyenum,anyenum>bool tsvector,tsvector>bool tsquery,tsquery>bool anyrange,anyrange>bool xid8,xid8>bool oid8,oid8>bool
> bool,bool>bool int4,int8>bool name,text>bool text,name>bool int8,int8>bool int8,int4>bool box,box>bool int2,int2>bool int4,int4>bool int2,int4>bool int4,int2>bool oid,oid>bool float4,float4>bool char,char>bool oidvector,oidvector>bool name,name>bool text,text>bool float8,float8>bool path,path>bool money,money>bool bpchar,bpchar>bool anyarray,anyarray>bool date,date>bool time,time>bool float4,float8>bool float8,float4>bool inet,inet>bool macaddr,macaddr>bool timestamptz,timestamptz>bool interval,interval>bool circle,circle>bool timetz,timetz>bool lseg,lseg>bool numeric,numeric>bool bit,bit>bool varbit,varbit>bool int2,int8>bool int8,int2>bool bytea,bytea>bool timestamp,timestamp>bool date,timestamp>bool date,timestamptz>bool/s timestamp,date>bool timestamptz,date>bool/s timestamp,timestamptz>bool/s timestamptz,timestamp>bool/s tid,tid>bool anymultirange,anymultirange>bool uuid,uuid>bool record,record>bool pg_lsn,pg_lsn>bool jsonb,jsonb>bool macaddr8,macaddr8>bool anyenum,anyenum>bool tsvector,tsvector>bool tsquery,tsquery>bool anyrange,anyrange>bool xid8,xid8>bool oid8,oid8>bool
>= int4,int8>bool name,text>bool text,name>bool int8,int8>bool int8,int4>bool box,box>bool int2,int2>bool int4,int4>bool int2,int4>bool int4,int2>bool oid,oid>bool float4,float4>bool char,char>bool oidvector,oidvector>bool name,name>bool text,text>bool float8,float8>bool path,path>bool money,money>bool bpchar,bpchar>bool anyarray,anyarray>bool date,date>bool time,time>bool float4,float8>bool float8,float4>bool inet,inet>bool macaddr,macaddr>bool timestamptz,timestamptz>bool interval,interval>bool circle,circle>bool timetz,timetz>bool lseg,lseg>bool bool,bool>bool numeric,numeric>bool bit,bit>bool varbit,varbit>bool int2,int8>bool int8,int2>bool bytea,bytea>bool timestamp,timestamp>bool date,timestamp>bool date,timestamptz>bool/s timestamp,date>bool timestamptz,date>bool/s timestamp,timestamptz>bool/s timestamptz,timestamp>bool/s tid,tid>bool anymultirange,anymultirange>bool uuid,uuid>bool record,record>bool pg_lsn,pg_lsn>bool jsonb,jsonb>bool macaddr8,macaddr8>bool anyenum,anyenum>bool tsvector,tsvector>bool tsquery,tsquery>bool anyrange,anyrange>bool xid8,xid8>bool oid8,oid8>bool
>> polygon,polygon>bool box,box>bool point,point>bool inet,inet>bool circle,circle>bool bit,int4>bit int2,int4>int2 int4,int4>int4 int8,int4>int8 anyrange,anyrange>bool anyrange,anymultirange>bool anymultirange,anyrange>bool anymultirange,anymultirange>bool
>>= inet,inet>bool
>^ point,point>bool box,box>bool
? jsonb,text>bool
?# path,path>bool box,box>bool lseg,lseg>bool lseg,line>bool lseg,box>bool line,box>bool line,line>bool
?& jsonb,text[]>bool
?- point,point>bool lseg>bool line>bool
?-| lseg,lseg>bool line,line>bool
?| point,point>bool lseg>bool line>bool jsonb,text[]>bool
?|| lseg,lseg>bool line,line>bool
@ int8>int8 float4>float4 float8>float8 int2>int2 int4>int4 numeric>numeric
@-@ path>float8 lseg>float8
@> box,point>bool polygon,polygon>bool box,box>bool path,point>bool polygon,point>bool circle,point>bool aclitem[],aclitem>bool circle,circle>bool anyarray,anyarray>bool anymultirange,anyelement>bool anymultirange,anyrange>bool anymultirange,anymultirange>bool jsonb,jsonb>bool tsquery,tsquery>bool anyrange,anyelement>bool anyrange,anyrange>bool anyrange,anymultirange>bool
@? jsonb,jsonpath>bool
@@ box>point lseg>point polygon>point circle>point tsvector,tsquery>bool tsquery,tsvector>bool text,text>bool/s text,tsquery>bool/s jsonb,jsonpath>bool
@@@ tsvector,tsquery>bool tsquery,tsvector>bool
^ float8,float8>float8 numeric,numeric>numeric
^@ text,text>bool
| bit,bit>bit int2,int2>int2 int4,int4>int4 int8,int8>int8 inet,inet>inet macaddr,macaddr>macaddr macaddr8,macaddr8>macaddr8
|&> box,box>bool polygon,polygon>bool circle,circle>bool
|/ float8>float8
|>> circle,circle>bool box,box>bool polygon,polygon>bool point,point>bool
|| anycompatiblearray,anycompatible>anycompatiblearray/n anycompatible,anycompatiblearray>anycompatiblearray/n anycompatiblearray,anycompatiblearray>anycompatiblearray/n text,text>text varbit,varbit>varbit bytea,bytea>bytea text,anynonarray>text/s anynonarray,text>text/s jsonb,jsonb>jsonb tsvector,tsvector>tsvector tsquery,tsquery>tsquery
||/ float8>float8
~ name,text>bool text,text>bool bpchar,text>bool bit>bit int2>int2 int4>int4 int8>int8 inet>inet macaddr>macaddr macaddr8>macaddr8
~* name,text>bool text,text>bool bpchar,text>bool
~<=~ text,text>bool bpchar,bpchar>bool
~<~ text,text>bool bpchar,bpchar>bool
~= polygon,polygon>bool box,box>bool point,point>bool circle,circle>bool
~>=~ text,text>bool bpchar,bpchar>bool
~>~ text,text>bool bpchar,bpchar>bool
~~ name,text>bool text,text>bool bpchar,text>bool bytea,bytea>bool
~~* name,text>bool text,text>bool bpchar,text>bool`,
  pg_trgm: `
% text,text>bool/s
%> text,text>bool/s
%>> text,text>bool/s
<% text,text>bool/s
<-> text,text>float4
<->> text,text>float4
<->>> text,text>float4
<<% text,text>bool/s
<<-> text,text>float4
<<<-> text,text>float4`,
  seg: `
&& seg,seg>bool
&< seg,seg>bool
&> seg,seg>bool
< seg,seg>bool
<< seg,seg>bool
<= seg,seg>bool
<> seg,seg>bool
<@ seg,seg>bool
= seg,seg>bool
> seg,seg>bool
>= seg,seg>bool
>> seg,seg>bool
@> seg,seg>bool`,
};

export const FUNCTIONS: Record<string, string> = {
  citext: `
citext bpchar>citext bool>citext inet>citext
citext_cmp citext,citext>int4
citext_eq citext,citext>bool
citext_ge citext,citext>bool
citext_gt citext,citext>bool
citext_hash citext>int4
citext_hash_extended citext,int8>int8
citext_larger citext,citext>citext
citext_le citext,citext>bool
citext_lt citext,citext>bool
citext_ne citext,citext>bool
citext_pattern_cmp citext,citext>int4
citext_pattern_ge citext,citext>bool
citext_pattern_gt citext,citext>bool
citext_pattern_le citext,citext>bool
citext_pattern_lt citext,citext>bool
citext_smaller citext,citext>citext
max citext>citext/an
min citext>citext/an
regexp_match citext,citext>text[] citext,citext,text>text[]
regexp_matches citext,citext>text[]/r citext,citext,text>text[]/r
regexp_replace citext,citext,text>text citext,citext,text,text>text
regexp_split_to_array citext,citext>text[] citext,citext,text>text[]
regexp_split_to_table citext,citext>text/r citext,citext,text>text/r
replace citext,citext,citext>text
split_part citext,citext,int4>text
strpos citext,citext>int4
texticlike citext,citext>bool citext,text>bool
texticnlike citext,citext>bool citext,text>bool
texticregexeq citext,citext>bool citext,text>bool
texticregexne citext,citext>bool citext,text>bool
translate citext,citext,text>text`,
  cube: `
cube float8[],float8[]>cube float8[]>cube float8>cube float8,float8>cube cube,float8>cube cube,float8,float8>cube
cube_cmp cube,cube>int4
cube_contained cube,cube>bool
cube_contains cube,cube>bool
cube_coord cube,int4>float8
cube_coord_llur cube,int4>float8
cube_dim cube>int4
cube_distance cube,cube>float8
cube_enlarge cube,float8,int4>cube
cube_eq cube,cube>bool
cube_ge cube,cube>bool
cube_gt cube,cube>bool
cube_inter cube,cube>cube
cube_is_point cube>bool
cube_le cube,cube>bool
cube_ll_coord cube,int4>float8
cube_lt cube,cube>bool
cube_ne cube,cube>bool
cube_overlap cube,cube>bool
cube_size cube>float8
cube_subset cube,int4[]>cube
cube_union cube,cube>cube
cube_ur_coord cube,int4>float8
distance_chebyshev cube,cube>float8
distance_taxicab cube,cube>float8`,
  earthdistance: `
earth >float8/n
earth_box cube,float8>cube
earth_distance cube,cube>float8
gc_to_sec float8>float8
geo_distance point,point>float8
latitude cube>float8
ll_to_earth float8,float8>cube
longitude cube>float8
sec_to_gc float8>float8`,
  fuzzystrmatch: `
daitch_mokotoff text>text[]
difference text,text>int4
dmetaphone text>text
dmetaphone_alt text>text
levenshtein text,text>int4 text,text,int4,int4,int4>int4
levenshtein_less_equal text,text,int4>int4 text,text,int4,int4,int4,int4>int4
metaphone text,int4>text
soundex text>text
text_soundex text>text`,
  hstore: `
akeys hstore>text[]
avals hstore>text[]
defined hstore,text>bool
delete hstore,text>hstore hstore,text[]>hstore hstore,hstore>hstore
each hstore>record{key:text,value:text}/r
exist hstore,text>bool
exists_all hstore,text[]>bool
exists_any hstore,text[]>bool
fetchval hstore,text>text
hs_concat hstore,hstore>hstore
hs_contained hstore,hstore>bool
hs_contains hstore,hstore>bool
hstore text,text>hstore/n text[],text[]>hstore/n text[]>hstore record>hstore/n
hstore_cmp hstore,hstore>int4
hstore_eq hstore,hstore>bool
hstore_ge hstore,hstore>bool
hstore_gt hstore,hstore>bool
hstore_hash hstore>int4
hstore_hash_extended hstore,int8>int8
hstore_le hstore,hstore>bool
hstore_lt hstore,hstore>bool
hstore_ne hstore,hstore>bool
hstore_to_array hstore>text[]
hstore_to_json hstore>json
hstore_to_json_loose hstore>json
hstore_to_jsonb hstore>jsonb
hstore_to_jsonb_loose hstore>jsonb
hstore_to_matrix hstore>text[]
hstore_version_diag hstore>int4
isdefined hstore,text>bool
isexists hstore,text>bool
populate_record anyelement,hstore>anyelement/n
skeys hstore>text/r
slice hstore,text[]>hstore
slice_array hstore,text[]>text[]
svals hstore>text/r
tconvert text,text>hstore/n`,
  intarray: `
boolop int4[],query_int>bool
icount int4[]>int4
idx int4[],int4>int4
intarray_del_elem int4[],int4>int4[]
intarray_push_array int4[],int4[]>int4[]
intarray_push_elem int4[],int4>int4[]
intset int4>int4[]
intset_subtract int4[],int4[]>int4[]
intset_union_elem int4[],int4>int4[]
querytree query_int>text
rboolop query_int,int4[]>bool
sort int4[],text>int4[] int4[]>int4[]
sort_asc int4[]>int4[]
sort_desc int4[]>int4[]
subarray int4[],int4,int4>int4[] int4[],int4>int4[]
uniq int4[]>int4[]`,
  isn: `
btean13cmp ean13,ean13>int4 ean13,isbn13>int4 ean13,ismn13>int4 ean13,issn13>int4 ean13,isbn>int4 ean13,ismn>int4 ean13,issn>int4 ean13,upc>int4
btisbn13cmp isbn13,isbn13>int4 isbn13,ean13>int4 isbn13,isbn>int4
btisbncmp isbn,isbn>int4 isbn,ean13>int4 isbn,isbn13>int4
btismn13cmp ismn13,ismn13>int4 ismn13,ean13>int4 ismn13,ismn>int4
btismncmp ismn,ismn>int4 ismn,ean13>int4 ismn,ismn13>int4
btissn13cmp issn13,issn13>int4 issn13,ean13>int4 issn13,issn>int4
btissncmp issn,issn>int4 issn,ean13>int4 issn,issn13>int4
btupccmp upc,upc>int4 upc,ean13>int4
hashean13 ean13>int4
hashisbn isbn>int4
hashisbn13 isbn13>int4
hashismn ismn>int4
hashismn13 ismn13>int4
hashissn issn>int4
hashissn13 issn13>int4
hashupc upc>int4
is_valid ean13>bool isbn13>bool ismn13>bool issn13>bool isbn>bool ismn>bool issn>bool upc>bool
isbn ean13>isbn
isbn13 ean13>isbn13
ismn ean13>ismn
ismn13 ean13>ismn13
isn_weak bool>bool/v >bool/s
isneq ean13,ean13>bool ean13,isbn13>bool ean13,ismn13>bool ean13,issn13>bool ean13,isbn>bool ean13,ismn>bool ean13,issn>bool ean13,upc>bool isbn13,isbn13>bool isbn13,isbn>bool isbn13,ean13>bool isbn,isbn>bool isbn,isbn13>bool isbn,ean13>bool ismn13,ismn13>bool ismn13,ismn>bool ismn13,ean13>bool ismn,ismn>bool ismn,ismn13>bool ismn,ean13>bool issn13,issn13>bool issn13,issn>bool issn13,ean13>bool issn,issn>bool issn,issn13>bool issn,ean13>bool upc,upc>bool upc,ean13>bool
isnge ean13,ean13>bool ean13,isbn13>bool ean13,ismn13>bool ean13,issn13>bool ean13,isbn>bool ean13,ismn>bool ean13,issn>bool ean13,upc>bool isbn13,isbn13>bool isbn13,isbn>bool isbn13,ean13>bool isbn,isbn>bool isbn,isbn13>bool isbn,ean13>bool ismn13,ismn13>bool ismn13,ismn>bool ismn13,ean13>bool ismn,ismn>bool ismn,ismn13>bool ismn,ean13>bool issn13,issn13>bool issn13,issn>bool issn13,ean13>bool issn,issn>bool issn,issn13>bool issn,ean13>bool upc,upc>bool upc,ean13>bool
isngt ean13,ean13>bool ean13,isbn13>bool ean13,ismn13>bool ean13,issn13>bool ean13,isbn>bool ean13,ismn>bool ean13,issn>bool ean13,upc>bool isbn13,isbn13>bool isbn13,isbn>bool isbn13,ean13>bool isbn,isbn>bool isbn,isbn13>bool isbn,ean13>bool ismn13,ismn13>bool ismn13,ismn>bool ismn13,ean13>bool ismn,ismn>bool ismn,ismn13>bool ismn,ean13>bool issn13,issn13>bool issn13,issn>bool issn13,ean13>bool issn,issn>bool issn,issn13>bool issn,ean13>bool upc,upc>bool upc,ean13>bool
isnle ean13,ean13>bool ean13,isbn13>bool ean13,ismn13>bool ean13,issn13>bool ean13,isbn>bool ean13,ismn>bool ean13,issn>bool ean13,upc>bool isbn13,isbn13>bool isbn13,isbn>bool isbn13,ean13>bool isbn,isbn>bool isbn,isbn13>bool isbn,ean13>bool ismn13,ismn13>bool ismn13,ismn>bool ismn13,ean13>bool ismn,ismn>bool ismn,ismn13>bool ismn,ean13>bool issn13,issn13>bool issn13,issn>bool issn13,ean13>bool issn,issn>bool issn,issn13>bool issn,ean13>bool upc,upc>bool upc,ean13>bool
isnlt ean13,ean13>bool ean13,isbn13>bool ean13,ismn13>bool ean13,issn13>bool ean13,isbn>bool ean13,ismn>bool ean13,issn>bool ean13,upc>bool isbn13,isbn13>bool isbn13,isbn>bool isbn13,ean13>bool isbn,isbn>bool isbn,isbn13>bool isbn,ean13>bool ismn13,ismn13>bool ismn13,ismn>bool ismn13,ean13>bool ismn,ismn>bool ismn,ismn13>bool ismn,ean13>bool issn13,issn13>bool issn13,issn>bool issn13,ean13>bool issn,issn>bool issn,issn13>bool issn,ean13>bool upc,upc>bool upc,ean13>bool
isnne ean13,ean13>bool ean13,isbn13>bool ean13,ismn13>bool ean13,issn13>bool ean13,isbn>bool ean13,ismn>bool ean13,issn>bool ean13,upc>bool isbn13,isbn13>bool isbn13,isbn>bool isbn13,ean13>bool isbn,isbn>bool isbn,isbn13>bool isbn,ean13>bool ismn13,ismn13>bool ismn13,ismn>bool ismn13,ean13>bool ismn,ismn>bool ismn,ismn13>bool ismn,ean13>bool issn13,issn13>bool issn13,issn>bool issn13,ean13>bool issn,issn>bool issn,issn13>bool issn,ean13>bool upc,upc>bool upc,ean13>bool
issn ean13>issn
issn13 ean13>issn13
make_valid ean13>ean13 isbn13>isbn13 ismn13>ismn13 issn13>issn13 isbn>isbn ismn>ismn issn>issn upc>upc
upc ean13>upc`,
  ltree: `
hash_ltree ltree>int4
hash_ltree_extended ltree,int8>int8
index ltree,ltree>int4 ltree,ltree,int4>int4
lca ltree[]>ltree ltree,ltree>ltree ltree,ltree,ltree>ltree ltree,ltree,ltree,ltree>ltree ltree,ltree,ltree,ltree,ltree>ltree ltree,ltree,ltree,ltree,ltree,ltree>ltree ltree,ltree,ltree,ltree,ltree,ltree,ltree>ltree ltree,ltree,ltree,ltree,ltree,ltree,ltree,ltree>ltree
lt_q_regex ltree,lquery[]>bool
lt_q_rregex lquery[],ltree>bool
ltq_regex ltree,lquery>bool
ltq_rregex lquery,ltree>bool
ltree2text ltree>text
ltree_addltree ltree,ltree>ltree
ltree_addtext ltree,text>ltree
ltree_cmp ltree,ltree>int4
ltree_eq ltree,ltree>bool
ltree_ge ltree,ltree>bool
ltree_gt ltree,ltree>bool
ltree_isparent ltree,ltree>bool
ltree_le ltree,ltree>bool
ltree_lt ltree,ltree>bool
ltree_ne ltree,ltree>bool
ltree_risparent ltree,ltree>bool
ltree_textadd text,ltree>ltree
ltxtq_exec ltree,ltxtquery>bool
ltxtq_rexec ltxtquery,ltree>bool
nlevel ltree>int4
subltree ltree,int4,int4>ltree
subpath ltree,int4,int4>ltree ltree,int4>ltree
text2ltree text>ltree`,
  pg_catalog: `
abbrev inet>text cidr>text
abs float4>float4 float8>float8 int8>int8 int4>int4 int2>int2 numeric>numeric
aclcontains aclitem[],aclitem>bool
acldefault char,oid>aclitem[]
aclexplode aclitem[]>record{grantor:oid,grantee:oid,privilege_type:text,is_grantable:bool}/sr
aclinsert aclitem[],aclitem>aclitem[]
aclremove aclitem[],aclitem>aclitem[]
acos float8>float8
acosd float8>float8
acosh float8>float8
age xid>int4/s timestamptz,timestamptz>interval timestamptz>interval/s timestamp,timestamp>interval timestamp>interval/s
amvalidate oid>bool/v
any_value anyelement>anyelement/an
area box>float8 path>float8 circle>float8
array_agg anynonarray>anyarray/an anyarray>anyarray/an
array_append anycompatiblearray,anycompatible>anycompatiblearray/n
array_cat anycompatiblearray,anycompatiblearray>anycompatiblearray/n
array_dims anyarray>text
array_eq anyarray,anyarray>bool
array_fill anyelement,int4[]>anyarray/n anyelement,int4[],int4[]>anyarray/n
array_ge anyarray,anyarray>bool
array_gt anyarray,anyarray>bool
array_larger anyarray,anyarray>anyarray
array_le anyarray,anyarray>bool
array_length anyarray,int4>int4
array_lower anyarray,int4>int4
array_lt anyarray,anyarray>bool
array_ndims anyarray>int4
array_ne anyarray,anyarray>bool
array_position anycompatiblearray,anycompatible>int4/n anycompatiblearray,anycompatible,int4>int4/n
array_positions anycompatiblearray,anycompatible>int4[]/n
array_prepend anycompatible,anycompatiblearray>anycompatiblearray/n
array_remove anycompatiblearray,anycompatible>anycompatiblearray/n
array_replace anycompatiblearray,anycompatible,anycompatible>anycompatiblearray/n
array_reverse anyarray>anyarray
array_sample anyarray,int4>anyarray/v
array_shuffle anyarray>anyarray/v
array_smaller anyarray,anyarray>anyarray
array_sort anyarray>anyarray anyarray,bool>anyarray anyarray,bool,bool>anyarray
array_to_json anyarray>json/s anyarray,bool>json/s
array_to_string anyarray,text,text>text/sn anyarray,text>text/s
array_to_tsvector text[]>tsvector
array_upper anyarray,int4>int4
ascii text>int4
asin float8>float8
asind float8>float8
asinh float8>float8
atan float8>float8
atan2 float8,float8>float8
atan2d float8,float8>float8
atand float8>float8
atanh float8>float8
avg int8>numeric/an int4>numeric/an int2>numeric/an numeric>numeric/an float4>float8/an float8>float8/an interval>interval/an
bit int4,int4>bit bit,int4,bool>bit int8,int4>bit
bit_and int2>int2/an int4>int4/an int8>int8/an bit>bit/an
bit_count bit>int8 bytea>int8
bit_length bytea>int4 text>int4 bit>int4
bit_or int2>int2/an int4>int4/an int8>int8/an bit>bit/an
bit_xor int2>int2/an int4>int4/an int8>int8/an bit>bit/an
bool int4>bool jsonb>bool
bool_and bool>bool/an
bool_or bool>bool/an
bound_box box,box>box
box point,point>box polygon>box circle>box point>box
bpchar name>bpchar bpchar,int4,bool>bpchar char>bpchar
bpchar_larger bpchar,bpchar>bpchar
bpchar_smaller bpchar,bpchar>bpchar
brin_desummarize_range regclass,int8>void/v
brin_summarize_new_values regclass>int4/v
brin_summarize_range regclass,int8>int4/v
broadcast inet>inet
btequalimage oid>bool
btrim text,text>text text>text bytea,bytea>bytea
btvarstrequalimage oid>bool
bytea int2>bytea int4>bytea int8>bytea uuid>bytea
bytea_larger bytea,bytea>bytea
bytea_smaller bytea,bytea>bytea
cardinality anyarray>int4
casefold text>text
cash_words money>text
cashlarger money,money>money
cashsmaller money,money>money
cbrt float8>float8
ceil numeric>numeric float8>float8
ceiling numeric>numeric float8>float8
center box>point circle>point
char int4>char text>char
char_length bpchar>int4 text>int4
character_length bpchar>int4 text>int4
chr int4>text
cidr inet>cidr
circle point,float8>circle polygon>circle box>circle
clock_timestamp >timestamptz/v
col_description oid,int4>text/s
concat any>text/sn*
concat_ws text,any>text/sn*
convert bytea,name,name>bytea/s
convert_from bytea,name>text/s
convert_to text,name>bytea/s
corr float8,float8>float8/an
cos float8>float8
cosd float8>float8
cosh float8>float8
cot float8>float8
cotd float8>float8
count any>int8/an >int8/an
covar_pop float8,float8>float8/an
covar_samp float8,float8>float8/an
crc32 bytea>int8
crc32c bytea>int8
cume_dist >float8/wn any>float8/an*
current_database >name/s
current_query >text/vn
current_schema >name/s
current_schemas bool>name[]/s
current_setting text>text/s text,bool>text/s
current_user >name/s
currtid2 text,tid>tid/v
currval regclass>int8/v
cursor_to_xml refcursor,int4,bool,bool,text>xml/v
cursor_to_xmlschema refcursor,bool,bool,text>xml/v
database_to_xml bool,bool,text>xml/s
database_to_xml_and_xmlschema bool,bool,text>xml/s
database_to_xmlschema bool,bool,text>xml/s
date timestamptz>date/s timestamp>date
date_add timestamptz,interval>timestamptz/s timestamptz,interval,text>timestamptz
date_bin interval,timestamp,timestamp>timestamp interval,timestamptz,timestamptz>timestamptz
date_larger date,date>date
date_part text,timestamptz>float8/s text,interval>float8 text,timetz>float8 text,date>float8 text,time>float8 text,timestamp>float8
date_smaller date,date>date
date_subtract timestamptz,interval>timestamptz/s timestamptz,interval,text>timestamptz
date_trunc text,timestamptz>timestamptz/s text,interval>interval text,timestamptz,text>timestamptz text,timestamp>timestamp
datemultirange >datemultirange daterange>datemultirange daterange[]>datemultirange/*
daterange date,date>daterange/n date,date,text>daterange/n
daterange_canonical daterange>daterange
daterange_subdiff date,date>float8
decode text,text>bytea
degrees float8>float8
dense_rank >int8/wn any>int8/an*
dexp float8>float8
diagonal box>lseg
diameter circle>float8
div numeric,numeric>numeric
dlog1 float8>float8
dlog10 float8>float8
dround float8>float8
dtrunc float8>float8
encode bytea,text>text
enum_first anyenum>anyenum/sn
enum_larger anyenum,anyenum>anyenum
enum_last anyenum>anyenum/sn
enum_range anyenum,anyenum>anyarray/sn anyenum>anyarray/sn
enum_smaller anyenum,anyenum>anyenum
erf float8>float8
erfc float8>float8
error_on_null anyelement>anyelement/n
every bool>bool/an
exp float8>float8 numeric>numeric
extract text,date>numeric text,time>numeric text,timetz>numeric text,timestamp>numeric text,timestamptz>numeric/s text,interval>numeric
factorial int8>numeric
family inet>int4
first_value anyelement>anyelement/w
float4 int2>float4 float8>float4 int4>float4 int8>float4 numeric>float4 jsonb>float4
float4larger float4,float4>float4
float4smaller float4,float4>float4
float8 int2>float8 float4>float8 int4>float8 int8>float8 numeric>float8 jsonb>float8
float8larger float8,float8>float8
float8smaller float8,float8>float8
floor numeric>numeric float8>float8
fmgr_c_validator oid>void/s
fmgr_internal_validator oid>void/s
fmgr_sql_validator oid>void/s
format text,any>text/sn* text>text/sn
format_type oid,int4>text/sn
gamma float8>float8
gcd int4,int4>int4 int8,int8>int8 numeric,numeric>numeric
gen_random_uuid >uuid/v
generate_series timestamp,timestamp,interval>timestamp/r timestamptz,timestamptz,interval>timestamptz/sr int4,int4,int4>int4/r int4,int4>int4/r int8,int8,int8>int8/r int8,int8>int8/r numeric,numeric,numeric>numeric/r numeric,numeric>numeric/r timestamptz,timestamptz,interval,text>timestamptz/r
generate_subscripts anyarray,int4,bool>int4/r anyarray,int4>int4/r
get_bit bytea,int8>int4 bit,int4>int4
get_byte bytea,int4>int4
get_current_ts_config >regconfig/s
getdatabaseencoding >name/s
getpgusername >name/s
gin_clean_pending_list regclass>int8/v
gin_cmp_tslexeme text,text>int4
gin_compare_jsonb text,text>int4
gist_translate_cmptype_common int4>int2
has_any_column_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_column_privilege name,text,text,text>bool/s name,text,int2,text>bool/s name,oid,text,text>bool/s name,oid,int2,text>bool/s oid,text,text,text>bool/s oid,text,int2,text>bool/s oid,oid,text,text>bool/s oid,oid,int2,text>bool/s text,text,text>bool/s text,int2,text>bool/s oid,text,text>bool/s oid,int2,text>bool/s
has_database_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_foreign_data_wrapper_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_function_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_language_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_largeobject_privilege name,oid,text>bool/s oid,text>bool/s oid,oid,text>bool/s
has_parameter_privilege name,text,text>bool/s oid,text,text>bool/s text,text>bool/s
has_schema_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_sequence_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_server_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_table_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_tablespace_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
has_type_privilege name,text,text>bool/s name,oid,text>bool/s oid,text,text>bool/s oid,oid,text>bool/s text,text>bool/s oid,text>bool/s
hash_multirange anymultirange>int4
hash_multirange_extended anymultirange,int8>int8
hash_range anyrange>int4
hash_range_extended anyrange,int8>int8
height box>float8
host inet>text
hostmask inet>inet
icu_unicode_version >text
in_range int8,int8,int8,bool,bool>bool int4,int4,int8,bool,bool>bool int4,int4,int4,bool,bool>bool int4,int4,int2,bool,bool>bool int2,int2,int8,bool,bool>bool int2,int2,int4,bool,bool>bool int2,int2,int2,bool,bool>bool date,date,interval,bool,bool>bool timestamp,timestamp,interval,bool,bool>bool timestamptz,timestamptz,interval,bool,bool>bool/s interval,interval,interval,bool,bool>bool time,time,interval,bool,bool>bool timetz,timetz,interval,bool,bool>bool float8,float8,float8,bool,bool>bool float4,float4,float8,bool,bool>bool numeric,numeric,numeric,bool,bool>bool
inet_client_addr >inet/sn
inet_client_port >int4/sn
inet_merge inet,inet>cidr
inet_same_family inet,inet>bool
inet_server_addr >inet/sn
inet_server_port >int4/sn
initcap text>text
int2 float8>int2 float4>int2 int4>int2 int8>int2 numeric>int2 jsonb>int2 bytea>int2
int2larger int2,int2>int2
int2smaller int2,int2>int2
int4 char>int4 int2>int4 float8>int4 float4>int4 int8>int4 bit>int4 numeric>int4 bool>int4 jsonb>int4 bytea>int4
int4inc int4>int4
int4larger int4,int4>int4
int4multirange >int4multirange int4range>int4multirange int4range[]>int4multirange/*
int4range int4,int4>int4range/n int4,int4,text>int4range/n
int4range_canonical int4range>int4range
int4range_subdiff int4,int4>float8
int4smaller int4,int4>int4
int8 int4>int8 float8>int8 float4>int8 int2>int8 oid>int8 numeric>int8 bit>int8 jsonb>int8 bytea>int8
int8dec int8>int8
int8dec_any int8,any>int8
int8inc int8>int8
int8inc_any int8,any>int8
int8larger int8,int8>int8
int8multirange >int8multirange int8range>int8multirange int8range[]>int8multirange/*
int8range int8,int8>int8range/n int8,int8,text>int8range/n
int8range_canonical int8range>int8range
int8range_subdiff int8,int8>float8
int8smaller int8,int8>int8
interval interval,int4>interval time>interval
interval_larger interval,interval>interval
interval_smaller interval,interval>interval
is_normalized text,text>bool/1
isclosed path>bool
isempty anyrange>bool anymultirange>bool
isfinite date>bool timestamptz>bool interval>bool timestamp>bool
ishorizontal point,point>bool lseg>bool line>bool
isopen path>bool
isparallel lseg,lseg>bool line,line>bool
isperp lseg,lseg>bool line,line>bool
isvertical point,point>bool lseg>bool line>bool
json_agg anyelement>json/asn
json_agg_strict anyelement>json/asn
json_array_element json,int4>json
json_array_element_text json,int4>text
json_array_elements json>json{value:json}/r
json_array_elements_text json>text{value:text}/r
json_array_length json>int4
json_build_array any>json/sn* >json/sn
json_build_object any>json/sn* >json/sn
json_each json>record{key:text,value:json}/r
json_each_text json>record{key:text,value:text}/r
json_extract_path json,text[]>json/*
json_extract_path_text json,text[]>text/*
json_object text[]>json text[],text[]>json
json_object_agg any,any>json/asn
json_object_agg_strict any,any>json/asn
json_object_agg_unique any,any>json/asn
json_object_agg_unique_strict any,any>json/asn
json_object_field json,text>json
json_object_field_text json,text>text
json_object_keys json>text/r
json_populate_record anyelement,json,bool>anyelement/sn1
json_populate_recordset anyelement,json,bool>anyelement/snr1
json_strip_nulls json,bool>json/1
json_to_record json>record/s
json_to_recordset json>record/snr
json_to_tsvector json,jsonb>tsvector/s regconfig,json,jsonb>tsvector
json_typeof json>text
jsonb_agg anyelement>jsonb/asn
jsonb_agg_strict anyelement>jsonb/asn
jsonb_array_element jsonb,int4>jsonb
jsonb_array_element_text jsonb,int4>text
jsonb_array_elements jsonb>jsonb{value:jsonb}/r
jsonb_array_elements_text jsonb>text{value:text}/r
jsonb_array_length jsonb>int4
jsonb_build_array any>jsonb/sn* >jsonb/sn
jsonb_build_object any>jsonb/sn* >jsonb/sn
jsonb_cmp jsonb,jsonb>int4
jsonb_concat jsonb,jsonb>jsonb
jsonb_contained jsonb,jsonb>bool
jsonb_contains jsonb,jsonb>bool
jsonb_delete jsonb,text>jsonb jsonb,int4>jsonb jsonb,text[]>jsonb/*
jsonb_delete_path jsonb,text[]>jsonb
jsonb_each jsonb>record{key:text,value:jsonb}/r
jsonb_each_text jsonb>record{key:text,value:text}/r
jsonb_eq jsonb,jsonb>bool
jsonb_exists jsonb,text>bool
jsonb_exists_all jsonb,text[]>bool
jsonb_exists_any jsonb,text[]>bool
jsonb_extract_path jsonb,text[]>jsonb/*
jsonb_extract_path_text jsonb,text[]>text/*
jsonb_ge jsonb,jsonb>bool
jsonb_gt jsonb,jsonb>bool
jsonb_hash jsonb>int4
jsonb_hash_extended jsonb,int8>int8
jsonb_insert jsonb,text[],jsonb,bool>jsonb/1
jsonb_le jsonb,jsonb>bool
jsonb_lt jsonb,jsonb>bool
jsonb_ne jsonb,jsonb>bool
jsonb_object text[]>jsonb text[],text[]>jsonb
jsonb_object_agg any,any>jsonb/asn
jsonb_object_agg_strict any,any>jsonb/asn
jsonb_object_agg_unique any,any>jsonb/asn
jsonb_object_agg_unique_strict any,any>jsonb/asn
jsonb_object_field jsonb,text>jsonb
jsonb_object_field_text jsonb,text>text
jsonb_object_keys jsonb>text/r
jsonb_path_exists jsonb,jsonpath,jsonb,bool>bool/2
jsonb_path_exists_opr jsonb,jsonpath>bool
jsonb_path_exists_tz jsonb,jsonpath,jsonb,bool>bool/s2
jsonb_path_match jsonb,jsonpath,jsonb,bool>bool/2
jsonb_path_match_opr jsonb,jsonpath>bool
jsonb_path_match_tz jsonb,jsonpath,jsonb,bool>bool/s2
jsonb_path_query jsonb,jsonpath,jsonb,bool>jsonb/r2
jsonb_path_query_array jsonb,jsonpath,jsonb,bool>jsonb/2
jsonb_path_query_array_tz jsonb,jsonpath,jsonb,bool>jsonb/s2
jsonb_path_query_first jsonb,jsonpath,jsonb,bool>jsonb/2
jsonb_path_query_first_tz jsonb,jsonpath,jsonb,bool>jsonb/s2
jsonb_path_query_tz jsonb,jsonpath,jsonb,bool>jsonb/sr2
jsonb_populate_record anyelement,jsonb>anyelement/sn
jsonb_populate_record_valid anyelement,jsonb>bool/sn
jsonb_populate_recordset anyelement,jsonb>anyelement/snr
jsonb_pretty jsonb>text
jsonb_set jsonb,text[],jsonb,bool>jsonb/1
jsonb_set_lax jsonb,text[],jsonb,bool,text>jsonb/n2
jsonb_strip_nulls jsonb,bool>jsonb/1
jsonb_to_record jsonb>record/s
jsonb_to_recordset jsonb>record/snr
jsonb_to_tsvector jsonb,jsonb>tsvector/s regconfig,jsonb,jsonb>tsvector
jsonb_typeof jsonb>text
justify_days interval>interval
justify_hours interval>interval
justify_interval interval>interval
lag anyelement>anyelement/w anyelement,int4>anyelement/w anycompatible,int4,anycompatible>anycompatible/w
last_value anyelement>anyelement/w
lastval >int8/v
lcm int4,int4>int4 int8,int8>int8 numeric,numeric>numeric
lead anyelement>anyelement/w anyelement,int4>anyelement/w anycompatible,int4,anycompatible>anycompatible/w
left text,int4>text
length text>int4 bpchar>int4 lseg>float8 path>float8 bit>int4 bytea,name>int4/s bytea>int4 tsvector>int4
lgamma float8>float8
like text,text>bool name,text>bool bytea,bytea>bool
like_escape text,text>text bytea,bytea>bytea
line point,point>line
ln float8>float8 numeric>numeric
lo_close int4>int4/v
lo_creat int4>oid/v
lo_create oid>oid/v
lo_export oid,text>int4/v
lo_from_bytea oid,bytea>oid/v
lo_get oid>bytea/v oid,int8,int4>bytea/v
lo_import text>oid/v text,oid>oid/v
lo_lseek int4,int4,int4>int4/v
lo_lseek64 int4,int8,int4>int8/v
lo_open oid,int4>int4/v
lo_put oid,int8,bytea>void/v
lo_tell int4>int4/v
lo_tell64 int4>int8/v
lo_truncate int4,int4>int4/v
lo_truncate64 int4,int8>int4/v
lo_unlink oid>int4/v
log float8>float8 numeric,numeric>numeric numeric>numeric
log10 float8>float8 numeric>numeric
loread int4,int4>bytea/v
lower text>text anyrange>anyelement anymultirange>anyelement
lower_inc anyrange>bool anymultirange>bool
lower_inf anyrange>bool anymultirange>bool
lowrite int4,bytea>int4/v
lpad text,int4,text>text text,int4>text
lseg point,point>lseg box>lseg
ltrim text,text>text text>text bytea,bytea>bytea
macaddr macaddr8>macaddr
macaddr8 macaddr>macaddr8
macaddr8_set7bit macaddr8>macaddr8
make_date int4,int4,int4>date
make_interval int4,int4,int4,int4,int4,int4,float8>interval/7
make_time int4,int4,float8>time
make_timestamp int4,int4,int4,int4,int4,float8>timestamp
make_timestamptz int4,int4,int4,int4,int4,float8>timestamptz/s int4,int4,int4,int4,int4,float8,text>timestamptz/s
makeaclitem oid,oid,text,bool>aclitem
masklen inet>int4
max anyarray>anyarray/an int8>int8/an int4>int4/an int2>int2/an oid>oid/an float4>float4/an float8>float8/an date>date/an time>time/an timetz>timetz/an money>money/an timestamp>timestamp/an timestamptz>timestamptz/an interval>interval/an text>text/an numeric>numeric/an bpchar>bpchar/an tid>tid/an anyenum>anyenum/an inet>inet/an pg_lsn>pg_lsn/an xid8>xid8/an record>record/an bytea>bytea/an oid8>oid8/an
md5 text>text bytea>text
min anyarray>anyarray/an int8>int8/an int4>int4/an int2>int2/an oid>oid/an float4>float4/an float8>float8/an date>date/an time>time/an timetz>timetz/an money>money/an timestamp>timestamp/an timestamptz>timestamptz/an interval>interval/an text>text/an numeric>numeric/an bpchar>bpchar/an tid>tid/an anyenum>anyenum/an inet>inet/an pg_lsn>pg_lsn/an xid8>xid8/an record>record/an bytea>bytea/an oid8>oid8/an
min_scale numeric>int4
mod int2,int2>int2 int4,int4>int4 int8,int8>int8 numeric,numeric>numeric
mode anyelement>anyelement/an
money int4>money/s int8>money/s numeric>money/s
multirange anyrange>anymultirange
multirange_intersect_agg_transfn anymultirange,anymultirange>anymultirange
multirange_minus_multi anymultirange,anymultirange>anymultirange/r
mxid_age xid>int4/s
name text>name bpchar>name varchar>name
nameconcatoid name,oid>name
netmask inet>inet
network inet>cidr
network_larger inet,inet>inet
network_smaller inet,inet>inet
nextval regclass>int8/v
normalize text,text>text/1
notlike text,text>bool name,text>bool bytea,bytea>bool
now >timestamptz/s
npoints path>int4 polygon>int4
nth_value anyelement,int4>anyelement/w
ntile int4>int4/w
num_nonnulls any>int4/n*
num_nulls any>int4/n*
numeric numeric,int4>numeric int4>numeric float4>numeric float8>numeric int8>numeric int2>numeric jsonb>numeric money>numeric/s
numeric_div_trunc numeric,numeric>numeric
numeric_exp numeric>numeric
numeric_inc numeric>numeric
numeric_larger numeric,numeric>numeric
numeric_ln numeric>numeric
numeric_log numeric,numeric>numeric
numeric_smaller numeric,numeric>numeric
numeric_sqrt numeric>numeric
nummultirange >nummultirange numrange>nummultirange numrange[]>nummultirange/*
numnode tsquery>int4
numrange numeric,numeric>numrange/n numeric,numeric,text>numrange/n
numrange_subdiff numeric,numeric>float8
obj_description oid,name>text/s oid>text/s
octet_length bytea>int4 text>int4 bpchar>int4 bit>int4
oid int8>oid
oid8 oid>oid8
oid8larger oid8,oid8>oid8
oid8smaller oid8,oid8>oid8
oidlarger oid,oid>oid
oidsmaller oid,oid>oid
oidvectortypes oidvector>text/s
overlaps timetz,timetz,timetz,timetz>bool/n timestamptz,timestamptz,timestamptz,timestamptz>bool/n timestamptz,interval,timestamptz,interval>bool/sn timestamptz,timestamptz,timestamptz,interval>bool/sn timestamptz,interval,timestamptz,timestamptz>bool/sn time,time,time,time>bool/n time,interval,time,interval>bool/n time,time,time,interval>bool/n time,interval,time,time>bool/n timestamp,timestamp,timestamp,timestamp>bool/n timestamp,interval,timestamp,interval>bool/n timestamp,timestamp,timestamp,interval>bool/n timestamp,interval,timestamp,timestamp>bool/n
overlay bytea,bytea,int4,int4>bytea bytea,bytea,int4>bytea text,text,int4,int4>text text,text,int4>text bit,bit,int4,int4>bit bit,bit,int4>bit
parse_ident text,bool>text[]/1
path polygon>path
pclose path>path
percent_rank >float8/wn any>float8/an*
percentile_cont float8,float8>float8/an float8,interval>interval/an float8[],float8>float8[]/an float8[],interval>interval[]/an
percentile_disc float8,anyelement>anyelement/an float8[],anyelement>anyarray/an
pg_advisory_lock int8>void/v int4,int4>void/v
pg_advisory_lock_shared int8>void/v int4,int4>void/v
pg_advisory_unlock int8>bool/v int4,int4>bool/v
pg_advisory_unlock_all >void/v
pg_advisory_unlock_shared int8>bool/v int4,int4>bool/v
pg_advisory_xact_lock int8>void/v int4,int4>void/v
pg_advisory_xact_lock_shared int8>void/v int4,int4>void/v
pg_available_extension_versions >record/sr
pg_available_extensions >record/sr
pg_available_wal_summaries >record/vr
pg_backend_pid >int4/s
pg_backup_start text,bool>pg_lsn/v1
pg_backup_stop bool>record/v1
pg_basetype regtype>regtype/s
pg_blocking_pids int4>int4[]/v
pg_cancel_backend int4>bool/v
pg_char_to_encoding name>int4/s
pg_clear_attribute_stats text,text,text,bool>void/vn
pg_clear_extended_stats text,text,text,text,bool>void/vn
pg_clear_relation_stats text,text>void/vn
pg_client_encoding >name/s
pg_collation_actual_version oid>text/v
pg_collation_for any>text/sn
pg_collation_is_visible oid>bool/s
pg_column_compression any>text/s
pg_column_is_updatable regclass,int2,bool>bool/s
pg_column_size any>int4/s
pg_column_toast_chunk_id any>oid/s
pg_conf_load_time >timestamptz/s
pg_config >record/sr
pg_control_checkpoint >record/v
pg_control_init >record/v
pg_control_recovery >record/v
pg_control_system >record/v
pg_conversion_is_visible oid>bool/s
pg_copy_logical_replication_slot name,name,bool,name>record/v name,name,bool>record/v name,name>record/v
pg_copy_physical_replication_slot name,name,bool>record/v name,name>record/v
pg_create_logical_replication_slot name,name,bool,bool,bool>record/v3
pg_create_physical_replication_slot name,bool,bool>record/v2
pg_create_restore_point text>pg_lsn/v
pg_current_logfile >text/vn text>text/vn
pg_current_snapshot >pg_snapshot/s
pg_current_wal_flush_lsn >pg_lsn/v
pg_current_wal_insert_lsn >pg_lsn/v
pg_current_wal_lsn >pg_lsn/v
pg_current_xact_id >xid8/s
pg_current_xact_id_if_assigned >xid8/s
pg_cursor >record/sr
pg_database_collation_actual_version oid>text/v
pg_database_size name>int8/v oid>int8/v
pg_describe_object oid,oid,int4>text/s
pg_drop_replication_slot name>void/v
pg_encoding_max_length int4>int4
pg_encoding_to_char int4>name/s
pg_event_trigger_ddl_commands >record/sr
pg_event_trigger_dropped_objects >record/sr
pg_event_trigger_table_rewrite_oid >oid/s
pg_event_trigger_table_rewrite_reason >int4/s
pg_export_snapshot >text/v
pg_extension_config_dump regclass,text>void/v
pg_extension_update_paths name>record/sr
pg_filenode_relation oid,oid>regclass/s
pg_function_is_visible oid>bool/s
pg_get_acl oid,oid,int4>aclitem[]/s
pg_get_aios >record/vr
pg_get_backend_memory_contexts >record/vr
pg_get_catalog_foreign_keys >record/sr
pg_get_constraintdef oid>text/s oid,bool>text/s
pg_get_dsm_registry_allocations >record/vr
pg_get_expr pg_node_tree,oid>text/s pg_node_tree,oid,bool>text/s
pg_get_function_arg_default oid,int4>text/s
pg_get_function_arguments oid>text/s
pg_get_function_identity_arguments oid>text/s
pg_get_function_result oid>text/s
pg_get_function_sqlbody oid>text/s
pg_get_functiondef oid>text/s
pg_get_indexdef oid>text/s oid,int4,bool>text/s
pg_get_keywords >record/sr
pg_get_loaded_modules >record/vr
pg_get_multixact_members xid>record/vr
pg_get_multixact_stats >record/v
pg_get_object_address text,text[],text[]>record/s
pg_get_partition_constraintdef oid>text/s
pg_get_partkeydef oid>text/s
pg_get_publication_sequences text>oid/sr
pg_get_publication_tables text[]>record/sr* text[],oid>record/sr
pg_get_replica_identity_index regclass>regclass/s
pg_get_replication_slots >record/snr
pg_get_ruledef oid>text/s oid,bool>text/s
pg_get_sequence_data regclass>record/v
pg_get_serial_sequence text,text>text/s
pg_get_shmem_allocations >record/vr
pg_get_shmem_allocations_numa >record/vr
pg_get_statisticsobjdef oid>text/s
pg_get_statisticsobjdef_columns oid>text/s
pg_get_statisticsobjdef_expressions oid>text[]/s
pg_get_triggerdef oid>text/s oid,bool>text/s
pg_get_userbyid oid>name/s
pg_get_viewdef text>text/s oid>text/s text,bool>text/s oid,bool>text/s oid,int4>text/s
pg_get_wait_events >record/vr
pg_get_wal_replay_pause_state >text/v
pg_get_wal_resource_managers >record/vr
pg_get_wal_summarizer_state >record/v
pg_has_role name,name,text>bool/s name,oid,text>bool/s oid,name,text>bool/s oid,oid,text>bool/s name,text>bool/s oid,text>bool/s
pg_hba_file_rules >record/vr
pg_ident_file_mappings >record/vr
pg_identify_object oid,oid,int4>record/s
pg_identify_object_as_address oid,oid,int4>record/s
pg_import_system_collations regnamespace>int4/v
pg_index_column_has_property regclass,int4,text>bool/s
pg_index_has_property regclass,text>bool/s
pg_indexam_has_property oid,text>bool/s
pg_indexam_progress_phasename oid,int8>text
pg_indexes_size regclass>int8/v
pg_input_error_info text,text>record/s
pg_input_is_valid text,text>bool/s
pg_is_in_recovery >bool/v
pg_is_other_temp_schema oid>bool/s
pg_is_wal_replay_paused >bool/v
pg_isolation_test_session_is_blocked int4,int4[]>bool/v
pg_jit_available >bool/v
pg_last_committed_xact >record/v
pg_last_wal_receive_lsn >pg_lsn/v
pg_last_wal_replay_lsn >pg_lsn/v
pg_last_xact_replay_timestamp >timestamptz/v
pg_listening_channels >text/sr
pg_lock_status >record/vr
pg_log_backend_memory_contexts int4>bool/v
pg_log_standby_snapshot >pg_lsn/v
pg_logical_emit_message bool,text,text,bool>pg_lsn/v1 bool,text,bytea,bool>pg_lsn/v1
pg_logical_slot_get_binary_changes name,pg_lsn,int4,text[]>record/vnr*1
pg_logical_slot_get_changes name,pg_lsn,int4,text[]>record/vnr*1
pg_logical_slot_peek_binary_changes name,pg_lsn,int4,text[]>record/vnr*1
pg_logical_slot_peek_changes name,pg_lsn,int4,text[]>record/vnr*1
pg_ls_archive_statusdir >record/vr
pg_ls_dir text>text/vr text,bool,bool>text/vr
pg_ls_logdir >record/vr
pg_ls_logicalmapdir >record/vr
pg_ls_logicalsnapdir >record/vr
pg_ls_replslotdir text>record/vr
pg_ls_summariesdir >record/vr
pg_ls_tmpdir >record/vr oid>record/vr
pg_ls_waldir >record/vr
pg_lsn numeric>pg_lsn
pg_lsn_larger pg_lsn,pg_lsn>pg_lsn
pg_lsn_smaller pg_lsn,pg_lsn>pg_lsn
pg_mcv_list_items pg_mcv_list>record/sr
pg_my_temp_schema >oid/s
pg_nextoid regclass,name,regclass>oid/v
pg_notification_queue_usage >float8/v
pg_notify text,text>void/vn
pg_numa_available >bool/s
pg_opclass_is_visible oid>bool/s
pg_operator_is_visible oid>bool/s
pg_opfamily_is_visible oid>bool/s
pg_options_to_table text[]>record/sr
pg_partition_ancestors regclass>regclass/vr
pg_partition_root regclass>regclass
pg_partition_tree regclass>record/vr
pg_postmaster_start_time >timestamptz/s
pg_prepared_statement >record/sr
pg_prepared_xact >record/vr
pg_promote bool,int4>bool/v2
pg_read_binary_file text,int8,int8,bool>bytea/v text,int8,int8>bytea/v text>bytea/v text,bool>bytea/v
pg_read_file text,int8,int8>text/v text,int8,int8,bool>text/v text>text/v text,bool>text/v
pg_relation_filenode regclass>oid/s
pg_relation_filepath regclass>text/s
pg_relation_is_publishable regclass>bool/s
pg_relation_is_updatable regclass,bool>int4/s
pg_relation_size regclass>int8/v regclass,text>int8/v
pg_reload_conf >bool/v
pg_replication_origin_advance text,pg_lsn>void/v
pg_replication_origin_create text>oid/v
pg_replication_origin_drop text>void/v
pg_replication_origin_oid text>oid/s
pg_replication_origin_progress text,bool>pg_lsn/v
pg_replication_origin_session_is_setup >bool/v
pg_replication_origin_session_progress bool>pg_lsn/v
pg_replication_origin_session_reset >void/v
pg_replication_origin_session_setup text,int4>void/v1
pg_replication_origin_xact_reset >void/v
pg_replication_origin_xact_setup pg_lsn,timestamptz>void/v
pg_replication_slot_advance name,pg_lsn>record/v
pg_restore_attribute_stats any>bool/vn*
pg_restore_extended_stats any>bool/vn*
pg_restore_relation_stats any>bool/vn*
pg_rotate_logfile >bool/v
pg_safe_snapshot_blocking_pids int4>int4[]/v
pg_sequence_last_value regclass>int8/v
pg_sequence_parameters oid>record/s
pg_settings_get_flags text>text[]/s
pg_show_all_file_settings >record/vr
pg_show_all_settings >record/sr
pg_show_replication_origin_status >record/vnr
pg_size_bytes text>int8
pg_size_pretty int8>text numeric>text
pg_sleep float8>void/v
pg_sleep_for interval>void/v
pg_sleep_until timestamptz>void/v
pg_snapshot_xip pg_snapshot>xid8/r
pg_snapshot_xmax pg_snapshot>xid8
pg_snapshot_xmin pg_snapshot>xid8
pg_split_walfile_name text>record/s
pg_statistics_obj_is_visible oid>bool/s
pg_stop_making_pinned_objects >void/v
pg_switch_wal >pg_lsn/v
pg_sync_replication_slots >void/v
pg_table_is_visible oid>bool/s
pg_table_size regclass>int8/v
pg_tablespace_databases oid>oid/sr
pg_tablespace_location oid>text/s
pg_tablespace_size oid>int8/v name>int8/v
pg_terminate_backend int4,int8>bool/v1
pg_timezone_abbrevs_abbrevs >record/sr
pg_timezone_abbrevs_zone >record/sr
pg_timezone_names >record/sr
pg_total_relation_size regclass>int8/v
pg_trigger_depth >int4/s
pg_try_advisory_lock int8>bool/v int4,int4>bool/v
pg_try_advisory_lock_shared int8>bool/v int4,int4>bool/v
pg_try_advisory_xact_lock int8>bool/v int4,int4>bool/v
pg_try_advisory_xact_lock_shared int8>bool/v int4,int4>bool/v
pg_ts_config_is_visible oid>bool/s
pg_ts_dict_is_visible oid>bool/s
pg_ts_parser_is_visible oid>bool/s
pg_ts_template_is_visible oid>bool/s
pg_type_is_visible oid>bool/s
pg_typeof any>regtype/sn
pg_visible_in_snapshot xid8,pg_snapshot>bool
pg_wal_lsn_diff pg_lsn,pg_lsn>numeric
pg_wal_replay_pause >void/v
pg_wal_replay_resume >void/v
pg_wal_summary_contents int8,pg_lsn,pg_lsn>record/vr
pg_walfile_name pg_lsn>text
pg_walfile_name_offset pg_lsn>record
pg_xact_commit_timestamp xid>timestamptz/v
pg_xact_commit_timestamp_origin xid>record/v
pg_xact_status xid8>text/v
phraseto_tsquery text>tsquery/s regconfig,text>tsquery
pi >float8
plainto_tsquery regconfig,text>tsquery text>tsquery/s
point circle>point float8,float8>point lseg>point box>point polygon>point
polygon box>polygon path>polygon int4,circle>polygon circle>polygon
popen path>path
position text,text>int4 bit,bit>int4 bytea,bytea>int4
postgresql_fdw_validator text[],oid>bool
pow float8,float8>float8 numeric,numeric>numeric
power float8,float8>float8 numeric,numeric>numeric
query_to_xml text,bool,bool,text>xml/v
query_to_xml_and_xmlschema text,bool,bool,text>xml/v
query_to_xmlschema text,bool,bool,text>xml/v
querytree tsquery>text
quote_ident text>text
quote_literal text>text anyelement>text/s
quote_nullable text>text/n anyelement>text/sn
radians float8>float8
radius circle>float8
random >float8/v int4,int4>int4/v int8,int8>int8/v numeric,numeric>numeric/v date,date>date/v timestamp,timestamp>timestamp/v timestamptz,timestamptz>timestamptz/v
random_normal float8,float8>float8/v2
range_agg anyrange>anymultirange/an anymultirange>anymultirange/an
range_intersect_agg anymultirange>anymultirange/an anyrange>anyrange/an
range_intersect_agg_transfn anyrange,anyrange>anyrange
range_merge anyrange,anyrange>anyrange anymultirange>anyrange
range_minus_multi anyrange,anyrange>anyrange/r
rank >int8/wn any>int8/an*
record_larger record,record>record
record_smaller record,record>record
regclass text>regclass/s
regexp_count text,text>int4 text,text,int4>int4 text,text,int4,text>int4
regexp_instr text,text>int4 text,text,int4>int4 text,text,int4,int4>int4 text,text,int4,int4,int4>int4 text,text,int4,int4,int4,text>int4 text,text,int4,int4,int4,text,int4>int4
regexp_like text,text>bool text,text,text>bool
regexp_match text,text>text[] text,text,text>text[]
regexp_matches text,text>text[]/r text,text,text>text[]/r
regexp_replace text,text,text>text text,text,text,text>text text,text,text,int4,int4,text>text text,text,text,int4,int4>text text,text,text,int4>text
regexp_split_to_array text,text>text[] text,text,text>text[]
regexp_split_to_table text,text>text/r text,text,text>text/r
regexp_substr text,text>text text,text,int4>text text,text,int4,int4>text text,text,int4,int4,text>text text,text,int4,int4,text,int4>text
regr_avgx float8,float8>float8/an
regr_avgy float8,float8>float8/an
regr_count float8,float8>int8/an
regr_intercept float8,float8>float8/an
regr_r2 float8,float8>float8/an
regr_slope float8,float8>float8/an
regr_sxx float8,float8>float8/an
regr_sxy float8,float8>float8/an
regr_syy float8,float8>float8/an
repeat text,int4>text
replace text,text,text>text
reverse text>text bytea>bytea
right text,int4>text
round float8>float8 numeric,int4>numeric numeric>numeric
row_number >int8/wn
row_security_active oid>bool/s text>bool/s
row_to_json record>json/s record,bool>json/s
rpad text,int4,text>text text,int4>text
rtrim text,text>text text>text bytea,bytea>bytea
satisfies_hash_partition oid,int4,int4,any>bool/n*
scale numeric>int4
schema_to_xml name,bool,bool,text>xml/s
schema_to_xml_and_xmlschema name,bool,bool,text>xml/s
schema_to_xmlschema name,bool,bool,text>xml/s
session_user >name/s
set_bit bytea,int8,int4>bytea bit,int4,int4>bit
set_byte bytea,int4,int4>bytea
set_config text,text,bool>text/vn
set_masklen inet,int4>inet cidr,int4>cidr
setseed float8>void/v
setval regclass,int8>int8/v regclass,int8,bool>int8/v
setweight tsvector,char,text[]>tsvector tsvector,char>tsvector
sha224 bytea>bytea
sha256 bytea>bytea
sha384 bytea>bytea
sha512 bytea>bytea
shobj_description oid,name>text/s
sign numeric>numeric float8>float8
similar_escape text,text>text/n
similar_to_escape text,text>text text>text
sin float8>float8
sind float8>float8
sinh float8>float8
slope point,point>float8
spg_poly_quad_compress polygon>box
split_part text,text,int4>text
sqrt float8>float8 numeric>numeric
statement_timestamp >timestamptz/s
stddev int8>numeric/an int4>numeric/an int2>numeric/an float4>float8/an float8>float8/an numeric>numeric/an
stddev_pop int8>numeric/an int4>numeric/an int2>numeric/an float4>float8/an float8>float8/an numeric>numeric/an
stddev_samp int8>numeric/an int4>numeric/an int2>numeric/an float4>float8/an float8>float8/an numeric>numeric/an
string_agg text,text>text/an bytea,bytea>bytea/an
string_to_array text,text,text>text[]/n text,text>text[]/n
string_to_table text,text>text/nr text,text,text>text/nr
strip tsvector>tsvector
strpos text,text>int4
substr text,int4,int4>text text,int4>text bytea,int4,int4>bytea bytea,int4>bytea
substring text,int4,int4>text text,int4>text bit,int4,int4>bit bit,int4>bit bytea,int4,int4>bytea bytea,int4>bytea text,text>text text,text,text>text
sum int8>numeric/an int4>int8/an int2>int8/an float4>float4/an float8>float8/an money>money/an interval>interval/an numeric>numeric/an
system_user >text/s
table_to_xml regclass,bool,bool,text>xml/s
table_to_xml_and_xmlschema regclass,bool,bool,text>xml/s
table_to_xmlschema regclass,bool,bool,text>xml/s
tan float8>float8
tand float8>float8
tanh float8>float8
text bpchar>text name>text inet>text char>text xml>text bool>text
text_ge text,text>bool
text_gt text,text>bool
text_larger text,text>text
text_le text,text>bool
text_lt text,text>bool
text_pattern_ge text,text>bool
text_pattern_gt text,text>bool
text_pattern_le text,text>bool
text_pattern_lt text,text>bool
text_smaller text,text>text
textanycat text,anynonarray>text/s
textcat text,text>text
texteq text,text>bool
texteqname text,name>bool
textgename text,name>bool
textgtname text,name>bool
texticlike text,text>bool
texticnlike text,text>bool
texticregexeq text,text>bool
texticregexne text,text>bool
textlen text>int4
textlename text,name>bool
textlike text,text>bool
textltname text,name>bool
textne text,text>bool
textnename text,name>bool
textnlike text,text>bool
textregexeq text,text>bool
textregexne text,text>bool
tid_block tid>int8
tid_offset tid>int4
tidlarger tid,tid>tid
tidsmaller tid,tid>tid
time timestamp>time interval>time time,int4>time timestamptz>time/s timetz>time
time_larger time,time>time
time_smaller time,time>time
timeofday >text/v
timestamp timestamp,int4>timestamp date>timestamp date,time>timestamp timestamptz>timestamp/s
timestamp_larger timestamp,timestamp>timestamp
timestamp_smaller timestamp,timestamp>timestamp
timestamptz date>timestamptz/s date,time>timestamptz/s date,timetz>timestamptz timestamptz,int4>timestamptz timestamp>timestamptz/s
timestamptz_larger timestamptz,timestamptz>timestamptz
timestamptz_smaller timestamptz,timestamptz>timestamptz
timetz timestamptz>timetz/s timetz,int4>timetz time>timetz/s
timetz_larger timetz,timetz>timetz
timetz_smaller timetz,timetz>timetz
timezone interval,timestamptz>timestamp text,timestamptz>timestamp text,timetz>timetz/s interval,timetz>timetz text,timestamp>timestamptz interval,timestamp>timestamptz timestamptz>timestamp/s timestamp>timestamptz/s timetz>timetz/s
to_ascii text>text text,int4>text text,name>text
to_bin int4>text int8>text
to_char interval,text>text/s timestamptz,text>text/s numeric,text>text/s int4,text>text/s int8,text>text/s float4,text>text/s float8,text>text/s timestamp,text>text/s
to_date text,text>date/s
to_hex int4>text int8>text
to_json anyelement>json/s
to_jsonb anyelement>jsonb/s
to_number text,text>numeric/s
to_oct int4>text int8>text
to_regclass text>regclass/s
to_regcollation text>regcollation/s
to_regdatabase text>regdatabase/s
to_regnamespace text>regnamespace/s
to_regoper text>regoper/s
to_regoperator text>regoperator/s
to_regproc text>regproc/s
to_regprocedure text>regprocedure/s
to_regrole text>regrole/s
to_regtype text>regtype/s
to_regtypemod text>int4/s
to_timestamp float8>timestamptz text,text>timestamptz/s
to_tsquery regconfig,text>tsquery text>tsquery/s
to_tsvector regconfig,text>tsvector text>tsvector/s jsonb>tsvector/s json>tsvector/s regconfig,jsonb>tsvector regconfig,json>tsvector
transaction_timestamp >timestamptz/s
translate text,text,text>text
trim_array anyarray,int4>anyarray
trim_scale numeric>numeric
trunc macaddr>macaddr float8>float8 numeric,int4>numeric numeric>numeric macaddr8>macaddr8
ts_debug regconfig,text>record{alias:text,description:text,token:text,dictionaries:regdictionary[],dictionary:regdictionary,lexemes:text[]}/sr text>record{alias:text,description:text,token:text,dictionaries:regdictionary[],dictionary:regdictionary,lexemes:text[]}/sr
ts_delete tsvector,text>tsvector tsvector,text[]>tsvector
ts_filter tsvector,char[]>tsvector
ts_headline regconfig,text,tsquery,text>text regconfig,text,tsquery>text text,tsquery,text>text/s text,tsquery>text/s regconfig,jsonb,tsquery,text>jsonb regconfig,jsonb,tsquery>jsonb jsonb,tsquery,text>jsonb/s jsonb,tsquery>jsonb/s regconfig,json,tsquery,text>json regconfig,json,tsquery>json json,tsquery,text>json/s json,tsquery>json/s
ts_lexize regdictionary,text>text[]
ts_parse oid,text>record{tokid:int4,token:text}/r text,text>record{tokid:int4,token:text}/sr
ts_rank float4[],tsvector,tsquery,int4>float4 float4[],tsvector,tsquery>float4 tsvector,tsquery,int4>float4 tsvector,tsquery>float4
ts_rank_cd float4[],tsvector,tsquery,int4>float4 float4[],tsvector,tsquery>float4 tsvector,tsquery,int4>float4 tsvector,tsquery>float4
ts_rewrite tsquery,tsquery,tsquery>tsquery tsquery,text>tsquery/v
ts_stat text>record{word:text,ndoc:int4,nentry:int4}/vr text,text>record{word:text,ndoc:int4,nentry:int4}/vr
ts_token_type oid>record{tokid:int4,alias:text,description:text}/r text>record{tokid:int4,alias:text,description:text}/sr
tsmultirange >tsmultirange tsrange>tsmultirange tsrange[]>tsmultirange/*
tsquery_phrase tsquery,tsquery,int4>tsquery
tsrange timestamp,timestamp>tsrange/n timestamp,timestamp,text>tsrange/n
tsrange_subdiff timestamp,timestamp>float8
tstzmultirange >tstzmultirange tstzrange>tstzmultirange tstzrange[]>tstzmultirange/*
tstzrange timestamptz,timestamptz>tstzrange/n timestamptz,timestamptz,text>tstzrange/n
tstzrange_subdiff timestamptz,timestamptz>float8
tsvector_to_array tsvector>text[]
txid_current >int8/s
txid_current_if_assigned >int8/s
txid_current_snapshot >txid_snapshot/s
txid_snapshot_xip txid_snapshot>int8/r
txid_snapshot_xmax txid_snapshot>int8
txid_snapshot_xmin txid_snapshot>int8
txid_status int8>text/v
txid_visible_in_snapshot int8,txid_snapshot>bool
unicode_assigned text>bool
unicode_version >text
unistr text>text
unnest anymultirange>anyrange/r anyarray>anyelement/r tsvector>record{lexeme:text,positions:int2[],weights:text[]}/r
upper text>text anyrange>anyelement anymultirange>anyelement
upper_inc anyrange>bool anymultirange>bool
upper_inf anyrange>bool anymultirange>bool
uuid bytea>uuid
uuid_extract_timestamp uuid>timestamptz
uuid_extract_version uuid>int2
uuidv4 >uuid/v
uuidv7 >uuid/v interval>uuid/v
var_pop int8>numeric/an int4>numeric/an int2>numeric/an float4>float8/an float8>float8/an numeric>numeric/an
var_samp int8>numeric/an int4>numeric/an int2>numeric/an float4>float8/an float8>float8/an numeric>numeric/an
varbit varbit,int4,bool>varbit
varchar varchar,int4,bool>varchar name>varchar
variance int8>numeric/an int4>numeric/an int2>numeric/an float4>float8/an float8>float8/an numeric>numeric/an
version >text/s
websearch_to_tsquery regconfig,text>tsquery text>tsquery/s
width box>float8
width_bucket float8,float8,float8,int4>int4 numeric,numeric,numeric,int4>int4 anycompatible,anycompatiblearray>int4
xid xid8>xid
xid8_larger xid8,xid8>xid8
xid8_smaller xid8,xid8>xid8
xml text>xml/s
xml_is_well_formed text>bool/s
xml_is_well_formed_content text>bool
xml_is_well_formed_document text>bool
xmlagg xml>xml/an
xmlcomment text>xml
xmlexists text,xml>bool
xmltext text>xml
xmlvalidate xml,text>bool
xpath text,xml,text[]>xml[] text,xml>xml[]
xpath_exists text,xml,text[]>bool text,xml>bool`,
  pg_trgm: `
set_limit float4>float4/v
show_limit >float4/s
show_trgm text>text[]
similarity text,text>float4
similarity_dist text,text>float4
similarity_op text,text>bool/s
strict_word_similarity text,text>float4
strict_word_similarity_commutator_op text,text>bool/s
strict_word_similarity_dist_commutator_op text,text>float4
strict_word_similarity_dist_op text,text>float4
strict_word_similarity_op text,text>bool/s
word_similarity text,text>float4
word_similarity_commutator_op text,text>bool/s
word_similarity_dist_commutator_op text,text>float4
word_similarity_dist_op text,text>float4
word_similarity_op text,text>bool/s`,
  pgcrypto: `
armor bytea>text bytea,text[],text[]>text
crypt text,text>text
dearmor text>bytea
decrypt bytea,bytea,text>bytea
decrypt_iv bytea,bytea,bytea,text>bytea
digest text,text>bytea bytea,text>bytea
encrypt bytea,bytea,text>bytea
encrypt_iv bytea,bytea,bytea,text>bytea
fips_mode >bool/v
gen_random_bytes int4>bytea/v
gen_random_uuid >uuid/vn
gen_salt text>text/v text,int4>text/v
hmac text,text,text>bytea bytea,bytea,text>bytea
pgp_armor_headers text>record{key:text,value:text}/r
pgp_key_id bytea>text
pgp_pub_decrypt bytea,bytea>text bytea,bytea,text>text bytea,bytea,text,text>text
pgp_pub_decrypt_bytea bytea,bytea>bytea bytea,bytea,text>bytea bytea,bytea,text,text>bytea
pgp_pub_encrypt text,bytea>bytea/v text,bytea,text>bytea/v
pgp_pub_encrypt_bytea bytea,bytea>bytea/v bytea,bytea,text>bytea/v
pgp_sym_decrypt bytea,text>text bytea,text,text>text
pgp_sym_decrypt_bytea bytea,text>bytea bytea,text,text>bytea
pgp_sym_encrypt text,text>bytea/v text,text,text>bytea/v
pgp_sym_encrypt_bytea bytea,text>bytea/v bytea,text,text>bytea/v`,
  plpgsql: `
plpgsql_validator oid>void/v`,
  seg: `
seg_center seg>float4
seg_cmp seg,seg>int4
seg_contained seg,seg>bool
seg_contains seg,seg>bool
seg_different seg,seg>bool
seg_ge seg,seg>bool
seg_gt seg,seg>bool
seg_inter seg,seg>seg
seg_le seg,seg>bool
seg_left seg,seg>bool
seg_lower seg>float4
seg_lt seg,seg>bool
seg_over_left seg,seg>bool
seg_over_right seg,seg>bool
seg_overlap seg,seg>bool
seg_right seg,seg>bool
seg_same seg,seg>bool
seg_size seg>float4
seg_union seg,seg>seg
seg_upper seg>float4`,
  tablefunc: `
connectby text,text,text,text,int4,text>record/sr text,text,text,text,int4>record/sr text,text,text,text,text,int4,text>record/sr text,text,text,text,text,int4>record/sr
crosstab text>record/sr text,int4>record/sr text,text>record/sr
crosstab2 text>tablefunc_crosstab_2/sr
crosstab3 text>tablefunc_crosstab_3/sr
crosstab4 text>tablefunc_crosstab_4/sr
normal_rand int4,float8,float8>float8/vr`,
  unaccent: `
unaccent regdictionary,text>text/s text>text/s`,
  'uuid-ossp': `
uuid_generate_v1 >uuid/v
uuid_generate_v1mc >uuid/v
uuid_generate_v3 uuid,text>uuid
uuid_generate_v4 >uuid/v
uuid_generate_v5 uuid,text>uuid
uuid_nil >uuid
uuid_ns_dns >uuid
uuid_ns_oid >uuid
uuid_ns_url >uuid
uuid_ns_x500 >uuid`,
};
