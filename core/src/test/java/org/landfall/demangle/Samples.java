package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;

/** Well-formed names for the productions that real libraries seldom or never use. */
public final class Samples {
    static final List<String> TYPES = words("""
            St12domain_error PKc Dn i N3foo3BarE DF16_ DF32x DF16b Du Dh Da Dc Dv4_f Dv_Li4E_f Cd Gd u3foo U3fooIiEi
            PDoFvvE PDOLb1EEFvvE PDwiEFvvE PDxFvvE PDoDxFvvE M1AKDoFvvRE PFPFivEvE RA3_A4_i PA3_PFvvE M1APFvvE M1AA3_i
            KA3_i VKA3_A2_i A_i rVKPi PKFvvE PFYvvE Ss Sd Si So SaIcE SbIwE NSs4_RepE Z4mainEUlvE_ N12_GLOBAL__N_11AE
            _Z1fv
            """);

    static final List<String> SYMBOLS = words("""
            _ZNSsC1Ev _ZGR1a _ZGRZ1fvE1a_ _ZTAXtl1ALi1EEE _ZGTt1fv _ZGTn1fv _ZGA1fv _ZTC1A0_1B _ZTH1a _ZTW1a _ZTF1a
            _ZTch0_v0_n24_N1A1fEv _Z1fv.cold _Z1fv.isra.0.cold _Z1fv.a.1.2.b_c.3 _GLOBAL__I_foo _GLOBAL__D__Z1fv
            _ZDC1a1bE _ZW3foo1fv _ZW3fooWP3bar1fNS0_1AE _ZGIW3foo _ZZ1fvENKUlTyT_E_clIiEEDaS_
            _ZZ1fvENKUlTtTyETniTpTyvE_clEv _ZZ1fvEd0_1a _ZZ1fvEs_1 _ZZ1fvE1a__12_ _ZN1BCI11AEi _ZN1AUt_C1Ev _Zli2_xy
            _ZN1AcvT_IiEEv _ZN1AcvT_IiEI1BEEv _Zv13fooi _Z1fIJEEvDpT_i _Z1fIJEiEvv _Z1fI1AIiEJEEvv _Z1fIiJEiEvv
            _Z1fIIicEEvDpT_ _Z1fILDnELDn0ELf3f800000ELc65ELin1ELb2ELPi0EEvv
            _Z1fIXadL_Z1gvEEXadL_ZN1A1gEvEEXadL_ZNK1A1gEvEEL_Z1gvEEvv _Z1fIPFvvEET_v _Z1fIA3_iERKT_v _Z1fPU3AS1i
            _ZN1A1xMUlvE_clEv _ZN3foo9$LT$a$GT$4a..b17h0123456789abcdefE.llvm.12
            _ZN3foo10_$u20$$XX$17h0123456789abcdefE _ZN19$RF$$BP$$LP$$C$$RP$17h0123456789abcdefE
            _ZN4a..b17h0000000000000000E
            """);

    private static final List<String> EXPRESSIONS = words("""
            nw_iE gsnwfp__ipifp_E na_iilLi1EE gsdlfp_ dafp_ cvi_E cvifp_ cvi_fp_fp_E scifp_ dcifp_ ccifp_ rcifp_ stT_
            szfp_ atT_ azfp_ sZT_ sZfp_ sPiDpT_E twfp_ tr awfp_ pp_fp_ ppfp_ qufp_fp_fp0_ gtfp_Li1E ixfp_Li1E dtfp_1a
            ptfp_1aIiE dtfp_srT_1a dtfp_onpl dsfp_fp_ pmfp_fp_ cmfp_fp_ flplfp_ frplT_ fLplLi1Efp_ fRplfp_Li1E spfp_
            spT_ fpT cl1gE cl1gIiEE clL_Z1gvEE clL_ZNK1A1gEvEE clL_ZN1A1gIiEEvvEE clsr1AE1gIiEE clsr1A1gE sr1A1BE1c
            srNT_1BE1c gssr1AE1b gs1a tl1Adi1aLi1EE tl1Adi1adi1bLi1EE tl1AdxLi0ELi1EE tl1AdXLi0ELi1ELi2EE u3fooiE ilE
            ng1a ngL_Z1aE clonplE ssfp_fp_
            """);

    private Samples() {}

    public static List<String> all() {
        List<String> names = new ArrayList<>(SYMBOLS);
        names.addAll(TYPES);
        names.addAll(expressionSymbols());
        return names;
    }

    /** Function templates whose result is the {@code decltype} of one expression each. */
    static List<String> expressionSymbols() {
        return EXPRESSIONS.stream().map(code -> "_Z1fIJicEEDT" + code + "Ev").toList();
    }

    private static List<String> words(String text) {
        return List.of(text.strip().split("\\s+"));
    }
}
